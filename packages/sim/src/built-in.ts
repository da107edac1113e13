import type { SessionFlowSpec } from './input/flow-schema.js';
import type { LinkSpec } from './input/link-schema.js';
import type { Scenario } from './input/scenario.js';

export interface BuiltInLink {
  readonly description: string;
  readonly link: LinkSpec;
}

const WIRED: LinkSpec = { bitrate: '5Mbps', delay: '20ms', queue: { time: '300ms' } };

const LINKS = {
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

const CONTROLLER = 'glide';

/** RFC 8867, 4.2. */
const path = (bitrate: string, more: Partial<LinkSpec> = {}): LinkSpec => ({
  bitrate,
  delay: '50ms',
  queue: { time: '300ms' },
  jitter: '30ms',
  ...more,
});

/** RFC 8867, 4.3: video of 150 kbit/s to 1.5 Mbit/s, and 20 kbit/s of audio. */
const call = (stop: string, more: Partial<SessionFlowSpec> = {}): SessionFlowSpec => ({
  controller: CONTROLLER,
  source: ['video', 'audio'],
  minBitrate: '170kbps',
  startBitrate: '170kbps',
  maxBitrate: '1520kbps',
  stop,
  ...more,
});

const steps = (bitrates: Record<string, string>): { at: string; bitrate: string }[] =>
  Object.entries(bitrates).map(([at, bitrate]) => ({ at, bitrate }));

const pause = (bitrate: string): { at: string; bitrate: string }[] => steps({ '40s': '0bps', '60s': bitrate });

/** The longest one-way delays there leave no frame within the usual 200 ms. */
const PATIENT_SOURCES: SessionFlowSpec['source'] = [
  { type: 'video', deadline: '400ms' },
  { type: 'audio', deadline: '400ms' },
];

const RFC_8867: Record<string, Scenario> = {
  'rfc8867-5.1': {
    description: 'Variable capacity, one flow',
    duration: '100s',
    link: path('1Mbps', {
      changes: steps({ '40s': '2.5Mbps', '60s': '600kbps', '80s': '1Mbps' }),
      reverse: { bitrate: '1Mbps' },
    }),
    flows: [call('99s')],
  },
  'rfc8867-5.2': {
    description: 'Variable capacity, two flows',
    duration: '125s',
    link: path('4Mbps', {
      changes: steps({ '25s': '2Mbps', '50s': '3.5Mbps', '75s': '1Mbps', '100s': '2Mbps' }),
      reverse: { bitrate: '2Mbps' },
    }),
    flows: [call('124s', { count: 2 })],
  },
  'rfc8867-5.3': {
    description: 'A congested feedback link, with media both ways',
    duration: '100s',
    link: path('2Mbps', {
      changes: steps({ '20s': '1Mbps', '40s': '500kbps', '60s': '2Mbps' }),
      reverse: { bitrate: '2Mbps', jitter: '30ms', changes: steps({ '35s': '800kbps', '70s': '2Mbps' }) },
    }),
    flows: [call('99s'), call('99s', { direction: 'reverse' })],
  },
  'rfc8867-5.4': {
    description: 'Three flows that start 20 s apart',
    duration: '120s',
    link: path('3.5Mbps'),
    flows: ['0s', '20s', '40s'].map((start) => call('119s', { start })),
  },
  'rfc8867-5.5': {
    description: 'Five flows with round trips from 20 to 300 ms',
    duration: '300s',
    link: path('4Mbps', { delay: '10ms' }),
    flows: ['20ms', '50ms', '100ms', '200ms', '300ms'].map((rtt, index) =>
      call('299s', { rtt, start: `${10 * index}s`, source: PATIENT_SOURCES }),
    ),
  },
  'rfc8867-5.6': {
    description: 'Against a long TCP flow',
    duration: '120s',
    link: path('2Mbps'),
    flows: [call('119s', { start: '5s' }), { tcp: 'sack', stop: '119s' }],
  },
  'rfc8867-5.7': {
    description: 'Two flows against ten short TCP flows',
    duration: '300s',
    link: path('2Mbps'),
    flows: [
      call('299s', { start: '5s', count: 2 }),
      { tcp: 'sack', count: 2, web: { connections: 1 } },
      { tcp: 'sack', count: 8, web: { connections: 1, startIdle: true } },
    ],
  },
  'rfc8867-5.8': {
    description: 'Three flows, of which one pauses from 40 to 60 s',
    duration: '120s',
    link: path('3.5Mbps'),
    flows: [
      call('119s'),
      call('119s', {
        source: [
          { type: 'video', demand: pause('1.5Mbps') },
          { type: 'audio', demand: pause('20kbps') },
        ],
      }),
      call('119s'),
    ],
  },
  'rfc8867-6.1': {
    description: 'Three videos in one session that start 20 s apart, the first with twice the weight',
    duration: '120s',
    link: path('3.5Mbps'),
    flows: [
      call('119s', {
        minBitrate: '510kbps',
        startBitrate: '510kbps',
        maxBitrate: '4560kbps',
        source: [
          { type: 'video', weight: 2 },
          { type: 'video', start: '20s' },
          { type: 'video', start: '40s' },
          'audio',
          { type: 'audio', start: '20s' },
          { type: 'audio', start: '40s' },
        ],
      }),
    ],
  },
  'rfc8867-6.3': {
    description: 'One flow across two bottlenecks, with a rival on each',
    duration: '300s',
    link: [
      path('2Mbps', { delay: '40ms', jitter: '15ms' }),
      path('8Mbps', { delay: '20ms', jitter: '0ms' }),
      path('1.5Mbps', { delay: '40ms', jitter: '15ms' }),
    ],
    flows: [call('299s'), call('299s', { hops: { first: 0, last: 0 } }), call('299s', { hops: { first: 2, last: 2 } })],
  },
};

const WIRELESS = (['lossy', 'bursty', 'handover', 'lte', 'wifi', 'satellite'] as const).map(
  (name): [string, Scenario] => [
    `wireless-${name}`,
    {
      description: `One video flow. ${LINKS[name].description}`,
      duration: '60s',
      link: LINKS[name].link,
      flows: [{ controller: CONTROLLER, source: 'video', minBitrate: '150kbps', maxBitrate: '20Mbps' }],
    },
  ],
);

/** Scenarios that go by a name: the test cases of RFC 8867, and a set of lossy wireless links. */
export const builtInScenarios: Readonly<Record<string, Scenario>> = Object.fromEntries(
  [...Object.entries(RFC_8867), ...WIRELESS].map(([name, scenario]) => [name, { name, ...scenario }]),
);
