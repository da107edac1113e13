export { InputError, type Place } from './input/error.js';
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
export { parseLink, parseScenario, type Scenario } from './input/scenario.js';
export { decodeText } from './input/text.js';
export { parseTrace, type Trace, type TraceSegment } from './input/trace.js';
export { toBitrate, toBytes, toMs, toShare } from './input/units.js';
export type { LinkStats } from './link/link.js';
export { createNetwork, type Direction, type Network, type NetworkOptions } from './link/network.js';
export { createTransportPair, type TransportPairOptions } from './link/transport.js';
export { createRandom } from './random.js';
export type * from './result.js';
export { VirtualClock } from './time/virtual-clock.js';
