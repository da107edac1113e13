import { type ControllerFactory, checkInteger, checkKeys, checkThat, isFactory } from '@paceline/core';
import { Bench, Fault } from './bench.js';
import { checks, measureSteadyBitrate } from './checks.js';
import type { Verdict } from './verdict.js';

export interface ControllerCheck {
  readonly name:
    | 'outputs'
    | 'progress'
    | 'backoff'
    | 'blackout'
    | 'recovery'
    | 'reordering'
    | 'takeover'
    | 'determinism'
    | 'loss'
    | 'fairness'
    | 'utilization'
    | 'thinRecovery';
  readonly passed: boolean;
  /** What was measured, and what was required. */
  readonly detail: string;
}

export interface ControllerReport {
  readonly passed: boolean;
  /** A line for each check that failed. Assert that it is empty, and any test runner shows the reasons. */
  readonly failures: readonly string[];
  readonly checks: readonly ControllerCheck[];
  /** The factory's reason for being unfair by design. With one, a pass holds only for a network of your own. */
  readonly unfair?: string;
}

export interface CheckOptions {
  /** Of the links' faults and of `context.random`. 1 unless given. */
  readonly seed?: number;
}

type Name = ControllerCheck['name'];

const NAMES = Object.keys(checks) as Name[];

function runChecks(bench: Bench, unfair: string | undefined): ControllerCheck[] {
  let steadyBitrate: number | undefined;
  let firstFault: Verdict | undefined;
  const verdicts = NAMES.map((name): ControllerCheck => {
    try {
      steadyBitrate ??= measureSteadyBitrate(bench);
      const { passed, detail } = checks[name](bench, steadyBitrate);
      if (name !== 'fairness' || !unfair) return { name, passed, detail };
      return { name, passed: true, detail: `it is declared unfair (${unfair}). Here ${detail} of others` };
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
 * Runs a controller in real sessions over simulated links, and looks for the faults that make one unfit for a network.
 * One with a receiver half must pass with that half at either end.
 */
export function checkController(factory: ControllerFactory, options: CheckOptions = {}): ControllerReport {
  checkThat('factory', factory, isFactory(factory), 'a controller factory, such as tfwc() or { name, create }');
  const { unfair } = factory;
  checkThat('factory.unfair', unfair, !unfair || typeof unfair === 'string', 'the reason, as a string');
  checkKeys('checkController', options, ['seed']);
  const seed = checkInteger('seed', options.seed ?? 1, 0, Number.MAX_SAFE_INTEGER);

  const withoutPeer = factory.receiver ? runChecks(new Bench(factory, seed, false), unfair) : [];
  const results = runChecks(new Bench(factory, seed, true), unfair).map((result, index) => {
    const other = withoutPeer[index];
    if (!result.passed || !other || other.passed) return result;
    return { ...other, detail: `with the receiver half at the sender, ${other.detail}` };
  });
  const failures = results.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`);
  return { passed: failures.length === 0, failures, checks: results, ...(unfair && { unfair }) };
}
