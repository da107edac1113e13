import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { run } from '../program.js';

/** Runs the command in this process. `output` fills as it runs, and `done` gives it whole, with the exit code. */
export function start(...args) {
  const output = { stdout: '', stderr: '' };
  const spies = ['stdout', 'stderr'].map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      return true;
    }),
  );
  const done = run(args).then((code) => {
    for (const spy of spies) spy.mockRestore();
    return { ...output, code };
  });
  return { output, done };
}

export const paceline = (...args) => start(...args).done;

/** What a command that must succeed prints. */
export async function printed(...args) {
  const { code, stdout, stderr } = await paceline(...args);
  expect(code, stderr).toBe(0);
  return stdout;
}

export const printedJson = async (...args) => JSON.parse(await printed(...args, '--json'));

export const BUILT = 'dist/cli.js';

/** The same from the built command, as a process of its own. */
export const printedByBuilt = (...args) =>
  execFileSync(process.execPath, [BUILT, ...args], { encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 24 });

/** The one line with which a command must fail. */
export async function refusal(...args) {
  const { code, stdout, stderr } = await paceline(...args);
  expect({ code, stdout, stderr }).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(/^paceline: .+\n$/) });
  return stderr;
}

/** A folder for one test. Gives a function from a name to a path, which also writes any content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'paceline-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    const path = join(folder, name);
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}

export const SHORT = {
  duration: '2s',
  link: { bitrate: '1Mbps', delay: '20ms', loss: '1%' },
  flows: [{ controller: 'reno' }, { tcp: 'sack' }],
};

/** The source of a function from options to a controller that sends at a fixed rate. */
export const FIXED = `({ fixedBitrate = 400e3 } = {}) => ({
  name: 'fixed',
  create: () => ({ windowBytes: Infinity, pacingBitrate: fixedBitrate, targetBitrate: fixedBitrate, onFeedback() {} }),
})`;
