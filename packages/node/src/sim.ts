import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import * as sim from '@paceline/sim';
import { checkTraceSize } from '../../sim/src/input/trace.js';
import { splitTracePath } from '../../sim/src/input/trace-formats/path.js';

// `paceline/sim` under Node: the simulator, with traces read from files.
export * from '@paceline/sim';

export interface FileOptions {
  /** What a trace's path is relative to. The working directory unless given. */
  directory?: string;
}

export interface SimulateOptions extends sim.SimulateOptions, FileOptions {}
export interface NetworkOptions extends sim.NetworkOptions, FileOptions {}

/** Enough to tell a file's format by. */
const BEGINNING_BYTES = 4096;

function readLimited(path: string, file: string): Uint8Array {
  const stats = statSync(path);
  if (!stats.isFile()) throw new sim.InputError('this is not a file; give the path of a trace', { file });
  const beginning = Buffer.alloc(BEGINNING_BYTES);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, beginning, { position: 0 });
    checkTraceSize(beginning.toString(), stats.size, file);
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a trace in any format, in UTF-8 or UTF-16. The path may end with options, as `drive.csv#unit=kbps` does. */
export function readTraceFile(path: string, { directory = '.' }: FileOptions = {}): sim.Trace {
  const { file, options } = existsSync(resolve(directory, path)) ? { file: path, options: {} } : splitTracePath(path);
  const fullPath = resolve(directory, file);
  try {
    return sim.parseTrace(sim.decodeText(readLimited(fullPath, file), file), file, options);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const problem =
      code === 'ENOENT'
        ? `there is no trace at ${fullPath}; check the path, or give { "synthetic": "lte" } for a made-up one`
        : `the trace cannot be read (${code}); check its path and permissions`;
    throw new sim.InputError(problem, { file });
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
