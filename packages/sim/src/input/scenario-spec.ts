import type { FlowSpec } from './flow-spec.js';
import type { LinkSpec } from './link-spec.js';

/** A link and the flows that cross it. Quantities are text with a unit, such as "25ms", "10Mbps" and "1%". */
export interface Scenario {
  /** For editors. */
  $schema?: string | undefined;
  /** Of the format. */
  version?: 1 | undefined;
  name?: string | undefined;
  description?: string | undefined;
  duration: string;
  /** The start of the run, left out of its figures. */
  warmup?: string | undefined;
  /** 1 unless given. */
  seed?: number | undefined;
  /** One link, or bottlenecks in series. */
  link: LinkSpec | LinkSpec[];
  flows: FlowSpec[];
  /** Adds time series to the result, sampled at this interval. */
  series?: string | undefined;
  /** The time scale at which smoothness is measured. 500 ms unless given. */
  covInterval?: string | undefined;
}
