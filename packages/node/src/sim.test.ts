import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { limits, simulate } from './sim.js';

const directory = mkdtempSync(join(tmpdir(), 'paceline-sim-'));
afterAll(() => rmSync(directory, { recursive: true }));

const over = (trace) => simulate({ duration: '1s', link: { trace }, flows: [{ tcp: 'sack' }] }, { directory });

it('reads a trace from a file, relative to a directory', () => {
  writeFileSync(join(directory, 'steady'), '\uFEFF5\r\n10\r\n', 'utf16le');
  expect(over('steady').link.capacityBitrate).toBe(2.4e6);
});

it('names the file that is missing, a folder, wrong or too large', () => {
  writeFileSync(join(directory, 'wrong'), '5\n4\n');
  writeFileSync(join(directory, 'large'), '');
  truncateSync(join(directory, 'large'), limits.traceFileBytes + 1);
  expect(() => over('absent')).toThrow(`absent: there is no trace at ${join(directory, 'absent')}`);
  expect(() => over('.')).toThrow('this is not a file');
  expect(() => over('wrong')).toThrow('wrong:2: 4 follows 5');
  expect(() => over('large')).toThrow('large: the trace is over 32 MiB');
});
