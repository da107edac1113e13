import { readFileSync } from 'node:fs';
import { simulate } from '@paceline/sim';
import { describe, expect, test } from 'vitest';
import { FIXED, printed, printedJson, refusal, SHORT, scratch } from '../../testing/command.js';

const shortFile = (file = scratch()) => file('short.json', JSON.stringify(SHORT));

test('--json prints what simulate() returns', async () => {
  expect(await printedJson('simulate', shortFile())).toEqual(JSON.parse(JSON.stringify(simulate(SHORT))));
});

test('the table and the CSV hold the same figures, a row for each flow', async () => {
  const { flows } = simulate(SHORT);
  const table = await printed('simulate', shortFile());
  const [head, ...rows] = (await printed('simulate', shortFile(), '--csv'))
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  expect(rows.map((row) => Number(row[head.indexOf('throughputBitrate')]))).toEqual(
    flows.map((flow) => flow.throughputBitrate),
  );
  for (const { name, throughputBitrate } of flows) {
    expect(table).toMatch(new RegExp(`^${name} +${(throughputBitrate / 1e6).toFixed(3)} `, 'm'));
  }
});

test('with --series the CSV has a row for each flow and interval', async () => {
  const rows = (await printed('simulate', shortFile(), '--series', '500ms', '--csv')).trim().split('\n');
  expect(rows.slice(1).map((row) => row.split(',', 2).join())).toEqual(
    ['reno', 'tcp sack'].flatMap((flow) => [500, 1000, 1500, 2000].map((timeMs) => `${timeMs},${flow}`)),
  );
});

test('flags alone make a scenario', async () => {
  const flags = '-c tfrc --link 2Mbps --delay 5ms --queue 12 --duration 1s --tcp 2 --seed 9'.split(' ');
  expect(await printedJson('simulate', ...flags)).toMatchObject({
    seed: 9,
    durationMs: 1000,
    link: { capacityBitrate: expect.closeTo(2e6, -1), delayMs: 5, queueLimit: { packets: 12 } },
    flows: [{ algorithm: 'tfrc', frames: {} }, { kind: 'tcp' }, { kind: 'tcp' }],
  });
});

test("a trace's path is relative to its scenario, and --link takes a trace too", async () => {
  const file = scratch();
  const trace = file('link.up', '6\n12\n');
  const scenario = file('s.json', JSON.stringify({ ...SHORT, link: { trace: 'link.up' } }));
  for (const args of [[scenario], [shortFile(), '--link', trace]]) {
    expect((await printedJson('simulate', ...args)).link.capacityBitrate / 2e6).toBeCloseTo(1, 1);
  }
});

test.each([
  ['recorded-link.yaml', '--duration', '5s'],
  ['shared-link.json', '--duration', '11s'],
  ['train-ride.yaml', '--link', '300kbps'],
])('the example %s runs', async (name, ...shortening) => {
  const result = await printedJson('simulate', `examples/scenarios/${name}`, ...shortening);
  expect(result.link.utilization).toBeGreaterThan(0.3);
});

describe("a user's controller", () => {
  const sendBitrate = async (...args) =>
    (await printedJson('simulate', '--duration', '3s', '--source', 'greedy', ...args)).flows[0].sendBitrate;

  test.each([
    ['mine.mjs', `export default ${FIXED}`, '', 400e3],
    ['mine.mjs', `export const mine = (${FIXED})()`, '', 400e3],
    ['mine.cjs', `module.exports = ${FIXED}`, ':fixedBitrate=1Mbps', 1e6],
    ['mine.mjs', `export const other = () => {}, mine = ${FIXED}`, '#mine:fixedBitrate=800000', 800e3],
  ])('loads from %s (%#)', async (name, source, suffix, bitrate) => {
    expect((await sendBitrate('-c', scratch()(name, source) + suffix)) / bitrate).toBeCloseTo(1, 1);
  });

  test('goes where the scenario names it', async () => {
    const file = scratch();
    const flows = [{ controller: 'reno' }, { controller: { name: 'fixed', options: { fixedBitrate: '100kbps' } } }];
    const args = [
      file('s.json', JSON.stringify({ ...SHORT, flows })),
      '-c',
      file('mine.mjs', `export default ${FIXED}`),
    ];
    const result = await printedJson('simulate', ...args);
    expect(result.flows.map(({ algorithm }) => algorithm)).toEqual(['reno', 'fixed']);
    expect(result.flows[1].sendBitrate).toBeLessThan(120e3);
  });

  test.each([
    ['export const rate = 1', /exports no controller/],
    ['export const a = () => {}, b = () => {}', /say which export .*mine\.mjs#a/],
    ['export default () => 3', /must return \{ name, create \}, not 3/],
    ["export default { name: 'x',\n create() { throw new Error('oops') } }", /oops \(.*mine\.mjs:2\)/],
  ])('is refused for %s', async (source, message) => {
    expect(await refusal('simulate', '-c', scratch()('mine.mjs', source))).toMatch(message);
  });
});

describe('output files', () => {
  test('get the format of their names, while the table is printed', async () => {
    const file = scratch();
    expect(await printed('simulate', shortFile(), '-o', file('r.json'), '-o', file('r.csv'))).toMatch(
      /^Flow +Throughput/m,
    );
    expect(JSON.parse(readFileSync(file('r.json'), 'utf8')).durationMs).toBe(2000);
    expect(readFileSync(file('r.csv'), 'utf8')).toMatch(/^flow,kind,/);
  });

  test('never replace an input', async () => {
    const path = shortFile();
    expect(await refusal('simulate', path, '-o', path)).toMatch(/would be overwritten/);
    expect(await refusal('simulate', '--html', path)).toMatch(/put --html last/);
    expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(SHORT);
  });

  test('are checked before the run', async () => {
    const path = scratch()('missing/r.json');
    expect(await refusal('simulate', '--link', '1Gbps', '--duration', '48h', '-o', path)).toMatch(
      /no such file or folder/,
    );
  });
});
