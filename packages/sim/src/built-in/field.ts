import type { SessionFlowSpec } from '../input/flow-spec.js';
import type { LinkSpec } from '../input/link-spec.js';
import type { Scenario } from '../input/scenario-spec.js';

const wired = (bitrate: string, more: LinkSpec = {}): LinkSpec => ({ bitrate, delay: '25ms', ...more });

const cellular = (bitrate: string): LinkSpec => ({
  trace: { synthetic: 'lte', bitrate },
  delay: '30ms',
  queue: { bytes: '200kB' },
});

/** One flow, which is a camera through the encoder policy unless it is told otherwise. */
const call = (more: Partial<SessionFlowSpec> = {}): SessionFlowSpec[] => [
  { controller: 'glide', source: 'call', ...more },
];

const LOSS_SPELLS = [8, 14, 20, 26, 32, 38, 44].flatMap((second) => [
  { at: `${second}s`, loss: '40%' },
  { at: `${second}.4s`, loss: '0%' },
]);

/** What real calls meet: sources that do not fill their target, hosts that are not on time, and rough links. */
export const FIELD: Readonly<Record<string, Scenario>> = {
  'field-rough-uplink': {
    description: 'A call on a fading, stalling cellular link of 1.2 Mbit/s',
    duration: '60s',
    warmup: '5s',
    link: cellular('1.2Mbps'),
    flows: call({ maxBitrate: '5Mbps' }),
  },
  'field-rough-downlink': {
    description: 'A call of at most 5 Mbit/s on a fading, stalling cellular link of 7',
    duration: '60s',
    warmup: '5s',
    link: cellular('7Mbps'),
    flows: call({ maxBitrate: '5Mbps' }),
  },
  'field-fixed-layers': {
    description: 'A relay with layers of 0.2, 0.7, 2 and 5 Mbit/s and no encoder, on an idle 12',
    duration: '50s',
    warmup: '25s',
    link: wired('12Mbps'),
    flows: call({ source: { type: 'layers', bitrates: ['200kbps', '700kbps', '2Mbps', '5Mbps'] } }),
  },
  'field-still-screen': {
    description: 'A shared screen that is still but for a 250 kB slide every 12 s, on 25 Mbit/s with jitter',
    duration: '65s',
    warmup: '8s',
    link: wired('25Mbps', { jitter: '15ms' }),
    flows: call({
      source: { type: 'screen', slideSize: '250kB', slideInterval: '12s', motion: [{ at: '0s', duration: '4s' }] },
    }),
  },
  'field-unmute': {
    description: 'The 4 s after a camera is unmuted, when the link has meanwhile fallen from 8 Mbit/s to 1.2',
    duration: '40s',
    warmup: '36s',
    link: wired('8Mbps', { queue: { bytes: '400kB' }, changes: [{ at: '20s', bitrate: '1.2Mbps' }] }),
    flows: call({
      source: [
        { type: 'call', mutes: [{ at: '12s', duration: '24s' }] },
        { type: 'audio', bitrate: '40kbps' },
      ],
    }),
  },
  'field-loss-spells': {
    description: 'A call on 4 Mbit/s that loses 40% of its packets for 0.4 s in every 6',
    duration: '50s',
    warmup: '20s',
    link: wired('4Mbps', { changes: LOSS_SPELLS }),
    flows: call(),
  },
  'field-busy-sender': {
    description: "A call on 8 Mbit/s, while rendering holds the sender's thread for 35 ms of every 40",
    duration: '30s',
    warmup: '10s',
    link: wired('8Mbps'),
    flows: call({ senderHost: { busy: [{ at: '2s', duration: '35ms', every: '40ms' }] } }),
  },
  'field-rounded-clock': {
    description: "A call on 6 Mbit/s, with the sender's clock rounded to 20 ms and its timers to 2 ms",
    duration: '30s',
    warmup: '10s',
    link: wired('6Mbps'),
    flows: call({ senderHost: { clockResolution: '20ms', timerTick: '2ms' } }),
  },
  'field-costly-reconfigure': {
    description: 'A call on a steady 6 Mbit/s, whose encoder makes a key frame at each new setting',
    duration: '40s',
    warmup: '10s',
    link: wired('6Mbps'),
    flows: call({ source: { type: 'call', keyFrameOnChange: true, keyFrameRatio: 5 } }),
  },
  'field-narrow-voice': {
    description: 'Voice at 20 kbit/s ahead of video at 10 frames a second, on 80 kbit/s',
    duration: '60s',
    warmup: '10s',
    link: { bitrate: '80kbps', delay: '40ms', queue: { time: '800ms' } },
    flows: call({ startBitrate: '50kbps', source: [{ type: 'call', fps: 10 }, 'audio'] }),
  },
  'field-game-step': {
    description: 'A game at 144 frames a second with a 25 ms deadline, when 80 Mbit/s falls to 55 on a 3 ms round trip',
    duration: '7s',
    warmup: '4s',
    link: { bitrate: '80Mbps', delay: '1.5ms', changes: [{ at: '4s', bitrate: '55Mbps' }] },
    flows: call({
      startBitrate: '15Mbps',
      maxBitrate: '120Mbps',
      source: { type: 'call', fps: 144, lag: '10ms', deadline: '25ms', maxAge: '200ms' },
    }),
  },
};
