import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import * as sim from '@paceline/sim';

// `paceline/sim` under Node: the simulator, with traces read from files.
export * from '@paceline/sim';

export interface FileOptions {
  /** What a trace's path is relative to. The working directory unless given. */
  directory?: string;
}

export interface SimulateOptions extends sim.SimulateOptions, FileOptions {}
export interface NetworkOptions extends sim.NetworkOptions, FileOptions {}

function readLimited(path: string, file: string): Uint8Array {
  const stats = statSync(path);
  if (!stats.isFile()) throw new sim.InputError('this is not a file; give the path of a trace', { file });
  if (stats.size <= sim.limits.traceFileBytes) return readFileSync(path);
  throw new sim.InputError(`the trace is over ${sim.limits.traceFileBytes / 2 ** 20} MiB; cut it shorter`, { file });
}

/** Reads a mahimahi or AlphaRTC trace, in UTF-8 or UTF-16. */
export function readTraceFile(path: string, { directory = '.' }: FileOptions = {}): sim.Trace {
  const fullPath = resolve(directory, path);
  try {
    return sim.parseTrace(sim.decodeText(readLimited(fullPath, path), path), path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const problem =
      code === 'ENOENT'
        ? `there is no trace at ${fullPath}; check the path`
        : `the trace cannot be read (${code}); check its path and permissions`;
    throw new sim.InputError(problem, { file: path });
  }
}

/**
 * Runs a scenario in virtual time. The same scenario gives the same result. Throws an `InputError` for a fault in the
 * scenario or a trace, and an `Error` if any session fails.
 */
export function simulate(
  scenario: sim.Scenario,
  { directory, ...options }: SimulateOptions = {},
): sim.SimulationResult {
  const { readTrace = (path: string): sim.Trace => readTraceFile(path, { directory }) } = options;
  return sim.simulate(scenario, { ...options, readTrace });
}

export function createNetwork({ directory, ...options }: NetworkOptions): sim.Network {
  const { readTrace = (path: string): sim.Trace => readTraceFile(path, { directory }) } = options;
  return sim.createNetwork({ ...options, readTrace });
}
