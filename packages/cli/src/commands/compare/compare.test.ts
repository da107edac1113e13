import { readFileSync } from 'node:fs';
import { simulate } from '@paceline/sim';
import { expect, test } from 'vitest';
import { estimate } from '../../report/estimate.js';
import {
  FIXED,
  paceline,
  printed,
  printedByBuilt,
  printedJson,
  refusal,
  SHORT,
  scratch,
} from '../../testing/command.js';
import { summarize } from './comparison.js';

test('threads give what simulate() gives, and merged shards give what one run gives', async () => {
  const file = scratch();
  const mine = file('mine.mjs', `console.log('not JSON'); export default ${FIXED}`);
  const args = ['compare', 'tfrc', '-c', mine, '-s', file('short.json', JSON.stringify(SHORT)), '--seeds', '4-6'];
  const whole = JSON.parse(printedByBuilt(...args, '--jobs', '2', '--json'));
  expect(whole.runs.map(({ controller, seed }) => `${controller} ${seed}`).join()).toBe(
    'tfrc 4,tfrc 5,tfrc 6,fixed 4,fixed 5,fixed 6',
  );
  const direct = simulate({ ...SHORT, seed: 5, flows: [{ controller: 'tfrc' }, SHORT.flows[1]] });
  expect(whole.runs[1].figures).toMatchObject({
    throughputBitrate: direct.flows[0].throughputBitrate,
    tcpShare: direct.tcpShare,
  });

  const shards = [file('1.json'), file('2.json')];
  for (const [index, path] of shards.entries()) {
    expect(printedByBuilt(...args, '--jobs', '1', '--shard', `${index + 1}/2`, '-o', path)).toMatch(
      /Partial: 3 of 6 runs/,
    );
  }
  expect((await printedJson('merge', ...shards)).summary).toEqual(whole.summary);
  expect(await printed('merge', ...shards)).toMatch(/^tfrc +[\d.]+ ±[\d.]+ .*^Minus tfrc.*^fixed +[+-][\d.]+ ±/ms);
  expect(printedByBuilt('merge', ...shards, '--html').match(/<figure/g)).toHaveLength(4);

  expect(await refusal('merge', shards[0], shards[0])).toMatch(/hold 3 of 6 runs/);
  const other = file('other.json', readFileSync(shards[1], 'utf8').replace(whole.plan.fingerprint, 'other'));
  expect(await refusal('merge', shards[0], other)).toMatch(/other\.json: its plan is not that of/);
  expect(await refusal('merge', file('short.json'))).toMatch(/not a comparison/);
});

test('--source call compares what the viewer sees, as simulate() counts it', async () => {
  const args = ['--link', 'lte', '--source', 'call', '--duration', '8s'];
  const { flows } = await printedJson('simulate', '-c', 'tfrc', ...args);
  const [{ frames, video }] = flows;
  const saved = scratch()('call.json');
  const table = await printed('compare', 'tfrc', ...args, '--seeds', '1', '--jobs', '1', '-o', saved);
  expect(JSON.parse(readFileSync(saved, 'utf8')).runs[0].figures).toMatchObject({
    onTimeBitrate: frames.onTimeBitrate,
    frozenShare: video.frozenShare,
    screenDelayP95Ms: video.screenDelayMs.p95,
    encoderCov: video.encoderCov,
  });
  const heading = /^Video +On time +Frozen +To screen .*Encoder/m;
  expect(table).toMatch(heading);
  expect(await printed('simulate', ...args)).toMatch(heading);
});

test('a controller that throws on a thread ends the comparison, with its run and its line', async () => {
  const mine = scratch()('mine.mjs', "export default { name: 'x',\n create() { throw new Error('oops') } }");
  const { code, stderr } = await paceline('compare', mine, '--link', 'lte', '--jobs', '1');
  expect(code).toBe(1);
  expect(stderr).toMatch(/^paceline: lte, seed 1: .*oops \(.*mine\.mjs:2\)\n$/);
});

test.each([
  [[1, 3], 2, 12.706],
  [[1, 2, 3, 4, 5, undefined], 3, 2.776 * Math.sqrt(0.5)],
  [Array.from({ length: 30 }, (_, index) => index % 2), 0.5, 2.045 * Math.sqrt(0.25 / 29)],
])("the interval is Student's (%#)", (values, mean, margin) => {
  expect(estimate(values)).toMatchObject({ mean, margin: expect.closeTo(margin, 3) });
});

test("differences are paired by seed, so the link's own variation cancels", () => {
  const run = (controller, seed, throughputBitrate) => ({
    scenario: 's',
    controller,
    seed,
    figures: { throughputBitrate },
  });
  const [a, b] = summarize({
    plan: { controllers: ['a', 'b'], scenarios: ['s'], seeds: [1, 2, 3], fingerprint: '' },
    runs: [run('b', 2, 910), run('a', 1, 100), run('b', 1, 110), run('a', 2, 900), run('b', 3, 5)],
  });
  expect(a.differences).toBeUndefined();
  expect(b.differences.throughputBitrate).toEqual({ mean: 10, margin: 0, samples: 2 });
});
