import { type ControllerFactory, cubic, gcc, glide, imtcp, nada, reno, scream, tear, tfrc, tfwc } from 'paceline';
import { uncontrolled } from './uncontrolled.js';

export interface Choice {
  label: string;
  hint: string;
  factory: ControllerFactory;
}

export const CONTROLLERS: Record<string, Choice> = {
  glide: { label: 'glide', hint: 'Follows the capacity, and keeps the queue short.', factory: glide() },
  gcc: { label: 'GCC', hint: "WebRTC's controller: backs off when the delay rises.", factory: gcc() },
  scream: { label: 'SCReAM', hint: 'A window that is held to a target queue delay.', factory: scream() },
  nada: { label: 'NADA', hint: 'A rate set by queue delay and loss (RFC 8698).', factory: nada() },
  tfwc: { label: 'TFWC', hint: "TCP's equation, with a window that feedback clocks.", factory: tfwc() },
  tfrc: { label: 'TFRC', hint: "TCP's equation, as a smooth rate (RFC 5348).", factory: tfrc() },
  tear: { label: 'TEAR', hint: "A smoothed copy of TCP's window.", factory: tear() },
  'tear-delay': {
    label: 'TEAR, by delay',
    hint: 'TEAR that backs off on delay, with hysteresis.',
    factory: tear({ signal: 'delay' }),
  },
  imtcp: {
    label: 'ImTCP',
    hint: 'AIMD that strives to hold 1 Mbit/s.',
    factory: imtcp({ requiredBitrate: 1_000_000 }),
  },
  reno: { label: 'Reno', hint: 'Fills the queue, and halves at a loss.', factory: reno() },
  cubic: { label: 'CUBIC', hint: 'Fills the queue, and keeps it nearly full.', factory: cubic() },
  uncontrolled: { label: 'Uncontrolled', hint: 'Sends 4 Mbit/s, come what may.', factory: uncontrolled(4_000_000) },
};
