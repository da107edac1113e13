import { type ControllerFactory, checkInteger, checkKeys, checkThat } from '@paceline/core';
import { Bench, Fault } from './bench.js';
import { checks, measureSteadyBitrate, type Verdict } from './checks.js';

export interface ControllerCheck {
  readonly name:
    | 'outputs'
    | 'progress'
    | 'backoff'
    | 'blackout'
    | 'recovery'
    | 'reordering'
    | 'takeover'
    | 'determinism';
  readonly passed: boolean;
  /** What was measured, and what was required. */
  readonly detail: string;
}

export interface ControllerReport {
  readonly passed: boolean;
  /** A line for each check that failed. Assert that it is empty, and any test runner shows the reasons. */
  readonly failures: readonly string[];
  readonly checks: readonly ControllerCheck[];
}

export interface CheckOptions {
  /** Of the links' faults and of `context.random`. 1 unless given. */
  readonly seed?: number;
}

type Name = ControllerCheck['name'];

const NAMES = Object.keys(checks) as Name[];

function runChecks(bench: Bench): ControllerCheck[] {
  let steadyBitrate: number | undefined;
  let firstFault: Verdict | undefined;
  const verdicts = NAMES.map((name): ControllerCheck => {
    try {
      steadyBitrate ??= measureSteadyBitrate(bench);
      return { name, ...checks[name](bench, steadyBitrate) };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const isRepeat = error.message === firstFault?.detail;
      firstFault ??= { passed: false, detail: error.message };
      return { name, passed: false, detail: isRepeat ? 'cut short by the same fault' : error.message };
    }
  });
  // A fault in any run is a fault of the outputs.
  return verdicts.map((verdict) => (verdict.name === 'outputs' ? { ...verdict, ...firstFault } : verdict));
}

/**
 * Runs a controller in real sessions over simulated links, and says whether it is safe to put on a network. One with a
 * receiver half must pass with that half at either end.
 */
export function checkController(factory: ControllerFactory, options: CheckOptions = {}): ControllerReport {
  const isFactory = typeof factory?.create === 'function' && typeof factory.name === 'string';
  checkThat('factory', factory, isFactory, 'a controller factory, such as tfwc() or { name, create }');
  checkKeys('checkController', options, ['seed']);
  const seed = checkInteger('seed', options.seed ?? 1, 0, Number.MAX_SAFE_INTEGER);

  const withoutPeer = factory.receiver ? runChecks(new Bench(factory, seed, false)) : [];
  const results = runChecks(new Bench(factory, seed, true)).map((result, index) => {
    const other = withoutPeer[index];
    if (!result.passed || !other || other.passed) return result;
    return { ...other, detail: `with the receiver half at the sender, ${other.detail}` };
  });
  const failures = results.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`);
  return { passed: failures.length === 0, failures, checks: results };
}
