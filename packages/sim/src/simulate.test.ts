import { describe, expect, it } from 'vitest';
import { builtInLinks } from './built-in/links.js';
import { builtInScenarios } from './built-in/scenarios.js';
import { parseScenario } from './input/scenario.js';
import { simulate } from './simulate.js';
import { expectNear, fixedRate, run } from './testing/run.js';
import storedResult from './testing/stored/result-1.json';
import storedScenario from './testing/stored/scenario-1.json';

it('gives the same run for a seed, and another for another', () => {
  const result = simulate(storedScenario);
  expect(simulate(storedScenario)).toStrictEqual(result);
  expect(simulate({ ...storedScenario, seed: 8 }).link).not.toEqual(result.link);
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
});

it('is not changed by being watched', () => {
  const figures = (more) => run([{ controller: 'tfwc' }, { tcp: 'sack' }], { loss: '1%' }, more).flows;
  expect(figures({ series: '7ms' })).toMatchObject(figures({}));
});

it('still reads a scenario of version 1, and writes every field of a result of version 1', () => {
  // A controller's own figures are no part of the format, and a list of numbers may have any length.
  const fields = (value, path = '') =>
    value &&
    typeof value === 'object' &&
    !path.endsWith('figures') &&
    !(Array.isArray(value) && !value[0]?.name && !value[0]?.forward)
      ? Object.entries(value).flatMap(([key, inner]) => fields(inner, `${path}.${key}`))
      : [`${path}: ${Array.isArray(value) ? 'list' : typeof value}`];
  const result = simulate(storedScenario);
  const written = new Set(fields(result));
  expect(result.version).toBe(storedResult.version);
  expect(fields(storedResult).filter((field) => !written.has(field))).toEqual([]);
});

it("takes the user's controllers by name, with units in their options", () => {
  const flows = [{ controller: { name: 'mine', options: { fixedBitrate: '500 kbit/s' } }, count: 2 }];
  const shares = [];
  const result = simulate(
    { duration: '5s', link: { bitrate: '2Mbps' }, flows },
    { controllers: { mine: ({ fixedBitrate }) => fixedRate(fixedBitrate) }, onProgress: (share) => shares.push(share) },
  );
  expect(result.flows.map(({ name }) => name)).toEqual(['fixed 1', 'fixed 2']);
  expectNear(result.flows[1].throughputBitrate, 5e5, 0.01);
  expect([shares.length, shares.at(-1)]).toEqual([100, 1]);
});

it('fails, naming the flow and the time, when a controller does', () => {
  const flows = [{ name: 'camera', controller: 'tfrc', swaps: [{ at: '2s', controller: fixedRate(NaN) }] }];
  expect(() => run(flows)).toThrow(/flow "camera" failed at 2\.\d+ s: .*NaN/);
});

describe('built in', () => {
  it.each(Object.keys(builtInScenarios))('%s is a valid scenario', (name) => {
    expect(parseScenario(builtInScenarios[name]).name).toBe(name);
  });

  it.each(Object.keys(builtInLinks))('the %s link carries a slow flow', (name) => {
    const { flows } = simulate({ duration: '30s', link: builtInLinks[name].link, flows: [{ constant: '200kbps' }] });
    expectNear(flows[0].throughputBitrate, 1.9e5, 0.06);
  });

  it.each([
    ['5.1', 'forward', '20s', [1, 1, 2.5, 0.6, 1]],
    ['5.2', 'forward', '25s', [4, 2, 3.5, 1, 2]],
    ['5.3', 'forward', '20s', [2, 1, 0.5, 2, 2]],
    ['5.3', 'reverse', '35s', [2, 0.8]],
  ])("RFC 8867's %s has the %s capacities of its table", (section, direction, series, mbps) => {
    const { hops } = simulate({ ...builtInScenarios[`rfc8867-${section}`], series, flows: [{ constant: '1kbps' }] });
    expect(hops[0][direction].series.capacityBitrate.map((bitrate) => Math.round(bitrate) / 1e6)).toEqual(mbps);
  });

  it.each([
    ['5.5', [20, 50, 100, 200, 300]],
    ['6.3', [200, 80, 80]],
  ])("RFC 8867's %s has the round trips of its flows", (section, rttsMs) => {
    const scenario = builtInScenarios[`rfc8867-${section}`];
    const { flows } = simulate({
      ...scenario,
      duration: '1s',
      flows: scenario.flows.map((flow) => ({ ...flow, start: '0s' })),
    });
    expect(flows.map(({ baseRttMs }) => baseRttMs)).toEqual(rttsMs);
  });
});

it("hands out each session, and sets a flow's desired bitrate in steps", () => {
  const desiredBitrate = [
    { at: '1s', bitrate: '2Mbps' },
    { at: '2s', bitrate: '0bps' },
  ];
  const sessions = {};
  const wishes = [];
  simulate(
    {
      duration: '4s',
      link: { bitrate: '1Mbps' },
      flows: [{ constant: '1kbps' }, { controller: 'tfrc', source: 'audio', desiredBitrate }],
    },
    {
      onSession: (session, { flow, end }) => Object.assign(sessions, { [`${end} ${flow}`]: session }),
      onProgress: () => wishes.push(sessions['sender 1'].desiredBitrate),
    },
  );
  expect(Object.keys(sessions)).toEqual(['sender 1', 'receiver 1']);
  expect([wishes[10], wishes[35], wishes[60]]).toEqual([undefined, 2e6, undefined]);
});
