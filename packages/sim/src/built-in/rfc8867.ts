import type { SessionFlowSpec } from '../input/flow-spec.js';
import type { LinkSpec } from '../input/link-spec.js';
import type { Scenario } from '../input/scenario-spec.js';

/** RFC 8867, 4.2. */
const path = (bitrate: string, more: Partial<LinkSpec> = {}): LinkSpec => ({
  bitrate,
  delay: '50ms',
  queue: { time: '300ms' },
  jitter: '30ms',
  ...more,
});

/** RFC 8867, 4.3: the rate over a second stays within 5% of the target. */
const VIDEO = { type: 'video', sizeNoise: '5%', intervalNoise: '5%' } as const;

/** RFC 8867, 4.3: video of 150 kbit/s to 1.5 Mbit/s, and 20 kbit/s of audio. */
const call = (stop: string, more: Partial<SessionFlowSpec> = {}): SessionFlowSpec => ({
  controller: 'glide',
  source: [VIDEO, 'audio'],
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
  { ...VIDEO, deadline: '400ms' },
  { type: 'audio', deadline: '400ms' },
];

const variableCapacity = (delay: string): Scenario => ({
  description: `Variable capacity, one flow, ${delay} each way`,
  duration: '100s',
  link: path('1Mbps', {
    delay,
    changes: steps({ '40s': '2.5Mbps', '60s': '600kbps', '80s': '1Mbps' }),
    reverse: { bitrate: '1Mbps' },
  }),
  flows: [call('99s')],
});

const againstTcp = (time: string): Scenario => ({
  description: `Against a long TCP flow, with a ${time} queue`,
  duration: '120s',
  link: path('2Mbps', { queue: { time } }),
  flows: [call('119s', { start: '5s' }), { tcp: 'sack', stop: '119s' }],
});

// Where the RFC leaves a choice: a media source is one session with a video and an audio channel, capacity changes at
// the link and not by way of background traffic, and jitter lies only on the paths that carry media.
export const RFC_8867: Record<string, Scenario> = {
  'rfc8867-5.1': variableCapacity('50ms'),
  'rfc8867-5.1-100ms': variableCapacity('100ms'),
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
  'rfc8867-5.6': againstTcp('300ms'),
  'rfc8867-5.6-1s': againstTcp('1s'),
  'rfc8867-5.7': {
    description: 'Two flows against ten short TCP flows',
    duration: '300s',
    link: path('2Mbps'),
    flows: [
      call('299s', { start: '5s', count: 2 }),
      // One object at a time: RFC 8868's thirty would offer 9.6 Mbit/s to a link of 2.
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
          { ...VIDEO, demand: pause('1.5Mbps') },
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
          { ...VIDEO, demand: '1.5Mbps', weight: 2 },
          { ...VIDEO, demand: '1.5Mbps', start: '20s' },
          { ...VIDEO, demand: '1.5Mbps', start: '40s' },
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
