import { type ControllerFactory, cubic, glide, imtcp, reno, tear, tfrc, tfwc } from 'paceline';
import { uncontrolled } from '../uncontrolled.js';

export interface Choice {
  label: string;
  hint: string;
  factory: ControllerFactory;
}

export const CONTROLLERS: Record<string, Choice> = {
  glide: { label: 'glide', hint: 'Follows the capacity, and keeps the queue short.', factory: glide() },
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
