import fc from 'fast-check';
import { expect, it } from 'vitest';
import { effort } from '../../../core/src/testing/fuzz.js';
import { simulate } from '../simulate.js';
import stored from '../testing/stored/scenario-1.json';
import { InputError } from './error.js';
import { parseScenario } from './scenario.js';
import { decodeText } from './text.js';
import { parseTrace } from './trace.js';

/** What a reader gives, or undefined if it refuses properly: with an InputError of one short line. */
function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/^.{10,400}$/);
    return undefined;
  }
}

function expectSound(result) {
  const unsound = [];
  JSON.stringify(result, (key, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) unsound.push(key);
    return value;
  });
  expect(unsound).toEqual([]);
  expect(result.link.utilization).toBeGreaterThanOrEqual(0);
}

const pathsIn = (value) =>
  value && typeof value === 'object'
    ? Object.entries(value).flatMap(([key, inner]) => [[key], ...pathsIn(inner).map((path) => [key, ...path])])
    : [];

const valueAt = (root, path) => path.reduce((value, key) => value?.[key], root);

/** `original` with a few of its values replaced, by `arbitrary` ones or by others of its own. */
function damaged(original, arbitrary) {
  const path = fc.constantFrom(...pathsIn(original));
  const value = fc.oneof(
    arbitrary,
    path.map((from) => valueAt(original, from)),
  );
  return fc.array(fc.tuple(path, value), { minLength: 1, maxLength: 2 }).map((edits) => {
    const copy = structuredClone(original);
    for (const [to, replacement] of edits) {
      const parent = valueAt(copy, to.slice(0, -1));
      if (parent && typeof parent === 'object') parent[to.at(-1)] = structuredClone(replacement);
    }
    return copy;
  });
}

const quantity = fc
  .tuple(
    fc.constantFrom(0, 1, -1, 1e-9, 0.5, 40, 1e30),
    fc.constantFrom('ms', 's', 'bps', 'kbps', 'Mbps', 'B', '%', ''),
  )
  .map((parts) => parts.join(''));
const anyValue = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.double(), fc.constantFrom(undefined, 0, 1, 200), quantity);

it('reads or refuses any scenario, and gives back one that reads the same', () => {
  const property = fc.property(fc.oneof(fc.anything(), damaged(stored, anyValue)), (input) => {
    const scenario = attempt(() => parseScenario(input));
    if (scenario) expect(parseScenario(scenario)).toEqual(scenario);
  });
  fc.assert(property, effort(500));
});

it('runs any scenario that it reads, to finite figures', () => {
  const isReadable = (input) => attempt(() => parseScenario(input)) !== undefined;
  const property = fc.property(damaged(stored, anyValue).filter(isReadable), (input) => {
    const result = attempt(() => simulate({ ...input, duration: '2s' }));
    if (result) expectSound(result);
  });
  fc.assert(property, effort(15));
});

it('reads or refuses any trace, and can run on one that it reads', () => {
  const segments = [
    { duration: 100, capacity: 800, loss: 0.1, rtt: 40 },
    { duration: 30, capacity: 0 },
  ];
  const text = fc.oneof(
    fc.array(fc.oneof(fc.nat(300), fc.constantFrom('', ' ', 0.5, -1, 1e13, 'x'))).map((lines) => lines.join('\r\n')),
    fc.array(fc.nat(300)).map((times) => times.sort((a, b) => a - b).join('\n')),
    damaged({ uplink: { trace_pattern: segments } }, anyValue).map((value) => JSON.stringify(value)),
  );
  const file = fc.tuple(text, fc.constantFrom('utf8', 'utf16le'), fc.option(fc.nat(200), { freq: 2, nil: undefined }));
  const bytes = fc.oneof(
    fc.uint8Array(),
    file.map(([content, encoding, cutAt]) => Buffer.from(content, encoding).subarray(0, cutAt)),
  );
  const scenario = { duration: '1s', link: { trace: 'file' }, flows: [{ constant: '200kbps' }] };
  const property = fc.property(bytes, (content) => {
    const trace = attempt(() => parseTrace(decodeText(content)));
    if (trace) expectSound(simulate(scenario, { readTrace: () => trace }));
  });
  fc.assert(property, effort(500));
});
