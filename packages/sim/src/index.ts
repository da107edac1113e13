export { type BuiltInLink, builtInLinks } from './built-in/links.js';
export { builtInScenarios } from './built-in/scenarios.js';
export { builtInControllers, type NamedController } from './controllers.js';
export { InputError, type Place } from './input/error.js';
export { estimateRun, type RunEstimate } from './input/estimate.js';
export type {
  ConstantFlowSpec,
  ControllerSpec,
  FlowSpec,
  QuicSpec,
  SessionFlowSpec,
  SourceSpec,
  TcpFlowSpec,
} from './input/flow-schema.js';
export { limits } from './input/limits.js';
export type { LinkSpec } from './input/link-schema.js';
export { scenarioWarnings } from './input/lookalikes.js';
export { parseLink, parseScenario, type Scenario } from './input/scenario.js';
export { decodeText } from './input/text.js';
export { parseTrace, type Trace, type TraceSegment } from './input/trace.js';
export { toBitrate, toBytes, toMs, toShare } from './input/units.js';
export * from './kit/index.js';
export type { LinkStats } from './link/link.js';
export { createNetwork, type Direction, type Network, type NetworkOptions } from './link/network.js';
export { createRandom } from './random.js';
export type * from './result.js';
export { type SimulateOptions, simulate } from './simulate.js';
export { VirtualClock } from './time/virtual-clock.js';
export { createTransportPair, type TransportPairOptions } from './traffic/transport.js';
