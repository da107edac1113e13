import type { LinkSpec } from '../input/link-spec.js';

export interface BuiltInLink {
  readonly description: string;
  readonly link: LinkSpec;
}

const WIRED: LinkSpec = { bitrate: '5Mbps', delay: '20ms', queue: { time: '300ms' } };

export const LINKS = {
  wired: { description: '5 Mbit/s, 40 ms round trip, a 300 ms queue', link: WIRED },
  dsl: {
    description: '8 Mbit/s out and 1 Mbit/s back, with a 1 s queue',
    link: { bitrate: '8Mbps', delay: '15ms', queue: { time: '1s' }, reverse: { bitrate: '1Mbps' } },
  },
  shallow: { description: '5 Mbit/s with a 20 ms queue', link: { ...WIRED, queue: { time: '20ms' } } },
  codel: { description: '5 Mbit/s under CoDel', link: { ...WIRED, queue: { type: 'codel' } } },
  policed: {
    description: '50 Mbit/s, policed to 5 Mbit/s with bursts of 64 kB',
    link: { ...WIRED, bitrate: '50Mbps', policer: { bitrate: '5Mbps', burst: '64kB' } },
  },
  lossy: { description: '5 Mbit/s with 2% random loss', link: { ...WIRED, loss: '2%' } },
  bursty: { description: '5 Mbit/s with 3% loss in bursts of 5', link: { ...WIRED, loss: { rate: '3%', burst: 5 } } },
  handover: {
    description: '5 Mbit/s that stalls for 300 ms every 15 s, with 0.5% loss',
    link: { ...WIRED, loss: '0.5%', handovers: [{ at: '10s', duration: '300ms', every: '15s' }] },
  },
  lte: {
    description: 'Synthetic, LTE-like: 6 Mbit/s on average, fading and stalling, with retries and a deep queue',
    link: {
      trace: { synthetic: 'lte' },
      delay: '25ms',
      queue: { time: '1s' },
      retransmission: { rate: '10%', delay: '8ms' },
      aggregation: '1ms',
    },
  },
  wifi: {
    description: 'Synthetic, Wi-Fi-like: 20 Mbit/s on average, shared and aggregated, with bursts of loss',
    link: {
      trace: { synthetic: 'wifi' },
      delay: '10ms',
      queue: { time: '200ms' },
      loss: { rate: '0.5%', burst: 3 },
      aggregation: '4ms',
    },
  },
  satellite: {
    description: 'Synthetic, like low orbit: 12 Mbit/s on average, with a gap and a new rate and delay every 15 s',
    link: {
      trace: { synthetic: 'satellite' },
      queue: { time: '200ms' },
      loss: { rate: '0.5%', burst: 2 },
      jitter: '6ms',
    },
  },
  geostationary: {
    description: '4 Mbit/s, 600 ms round trip, with 0.5% loss in bursts',
    link: { bitrate: '4Mbps', delay: '300ms', queue: { time: '600ms' }, loss: { rate: '0.5%', burst: 3 } },
  },
} satisfies Record<string, BuiltInLink>;

/** Links that go by a name. */
export const builtInLinks: Readonly<Record<string, BuiltInLink>> = LINKS;
