import { expect, it } from 'vitest';
import { diagnose, readLog } from '../index.js';
import { LINK, recordedCall } from '../testing/calls.js';

const spellsOf = (call) => diagnose(readLog(recordedCall(call).text)).spells;
const from10s = (change) => ({ ...LINK, changes: [{ at: '10s', ...change }] });
const busy = [{ at: '10s', duration: '300ms', every: '700ms' }];

/** The cause that is named for the longest time after the trouble begins. */
function mainCause(spells) {
  const timesMs = new Map();
  for (const { fromMs, toMs, cause } of spells) {
    if (toMs > 10_000) timesMs.set(cause, (timesMs.get(cause) ?? 0) + toMs - Math.max(fromMs, 10_000));
  }
  return [...timesMs].sort((a, b) => b[1] - a[1])[0]?.[0];
}

const CASES = [
  ['link-narrowed', { link: from10s({ bitrate: '500kbps' }) }],
  ['rival-queue', { rivals: [{ tcp: 'cubic', start: '10s' }] }],
  ['random-loss', { link: from10s({ loss: '5%' }) }],
  ['busy-host', { flow: { senderHost: { busy } } }],
  ['encoder-over', { flow: { source: { type: 'video', bitrate: '3Mbps' } } }],
  ['encoder-under', { flow: { source: { type: 'video', demand: [{ at: '10s', bitrate: '100kbps' }] } } }],
];

it.each(['glide', 'cubic'].flatMap((controller) => CASES.map(([cause, call]) => [cause, controller, call])))(
  'finds %s under %s',
  (cause, controller, call) => {
    expect(mainCause(spellsOf({ ...call, flow: { controller, ...call.flow } }))).toBe(cause);
  },
);

it.each([{ window: 'cubic' }, { window: 'chromium' }])(
  "finds QUIC's window of %j, and not the loss that closes it",
  (quic) => {
    const link = { bitrate: '10Mbps', delay: '75ms', loss: '2%' };
    expect(mainCause(spellsOf({ link, flow: { quic } }))).toBe('quic-window');
  },
);

it('does not blame QUIC for a link that narrows under it', () => {
  expect(mainCause(spellsOf({ link: from10s({ bitrate: '500kbps' }), flow: { quic: 'chromium' } }))).toBe(
    'link-narrowed',
  );
});

it.each(['outages', 'handovers'])("places one of the link's %s in time", (kind) => {
  const [spell] = spellsOf({ link: { ...LINK, [kind]: [{ at: '10s', duration: '1s' }] } }).filter(
    ({ toMs }) => toMs > 9000,
  );
  expect(spell).toMatchObject({ cause: 'link-narrowed', symptoms: expect.arrayContaining(['stall']) });
  expect(Math.abs(spell.fromMs - 10_000)).toBeLessThanOrEqual(500);
});

it("does not take a cellular link's changes for a rival", () => {
  const link = { trace: { synthetic: 'lte', bitrate: '2Mbps' }, delay: '20ms' };
  const causes = spellsOf({ link, flow: { controller: 'cubic' } }).map(({ cause }) => cause);
  expect(causes).toContain('link-narrowed');
  expect(causes).not.toContain('rival-queue');
});

it('blames a controller that fills the queue itself', () => {
  expect(mainCause(spellsOf({ flow: { controller: 'cubic', source: 'greedy' } }))).toBe('own-queue');
});

it('tells two troubles of one call apart', () => {
  const link = {
    ...LINK,
    changes: [
      { at: '5s', loss: '5%' },
      { at: '15s', loss: 0, bitrate: '400kbps' },
    ],
  };
  const causes = spellsOf({ link, duration: '25s' })
    .filter(({ toMs }) => toMs > 5000)
    .map(({ cause }) => cause);
  expect([...new Set(causes)]).toEqual(['random-loss', 'link-narrowed']);
});

it('finds a busy thread at the end that only receives', () => {
  expect(mainCause(spellsOf({ end: 'receiver', flow: { receiverHost: { busy } } }))).toBe('busy-host');
});

it('does not blame the way out for a freeze of the picture that comes in', () => {
  const log = readLog(recordedCall({ link: { ...LINK, bitrate: '20Mbps' }, flow: { maxBitrate: '1Mbps' } }).text);
  const freeze = [
    { atMs: 12_000, name: 'media:freeze', data: { duration: 1000 } },
    { atMs: 12_000, name: 'media:frame_shown', data: {} },
  ];
  const { spells, summary } = diagnose({ ...log, events: [...log.events, ...freeze] });
  expect(spells.at(-1)).toMatchObject({ fromMs: 11_000, toMs: 12_000, symptoms: ['freeze'], cause: 'incoming' });
  expect(summary.frozenShare).toBeCloseTo(0.05);
  expect(diagnose(log).summary.frozenShare).toBeNaN();
});

it('finds nothing in a good call, with a pause in it and clocks that drift', () => {
  const link = { ...LINK, clock: { offset: '1h', drift: '0.5%' } };
  const source = { type: 'call', mutes: [{ at: '12s', duration: '3s' }] };
  expect(spellsOf({ link, duration: '30s', flow: { source, maxBitrate: '1Mbps' } })).toEqual([]);
});
