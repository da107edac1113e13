import { Histogram } from '../../figures/histogram.js';
import type { TcpFlowSpec } from '../../input/flow-spec.js';
import { toBitrate, toBytes, toMs } from '../../input/units.js';
import type { FlowResult } from '../../result.js';
import type { Alarm } from '../../time/alarm.js';
import type { Flow } from '../flow.js';
import type { Traffic, TrafficStatus } from '../traffic.js';
import { type Segment, TcpConnection, type TcpOptions } from './connection.js';
import { createWebUser, type WebUser } from './web.js';

function tcpOptions(spec: TcpFlowSpec, flow: Flow): TcpOptions {
  const cubic = spec.tcp === 'cubic';
  return {
    packetBytes: spec.packetBytes ?? 1500,
    window: {
      cubic,
      countsBytes: cubic,
      slowStart: spec.slowStart ?? (cubic ? 'byte-counting' : 'standard'),
      initialPackets: spec.initialWindowPackets ?? (cubic ? 10 : 2),
      thresholdPackets: spec.slowStartThresholdPackets,
      maxPackets: spec.maxWindowPackets,
    },
    minRtoMs: toMs(spec.minRto ?? '200ms'),
    delayedAcks: spec.delayedAcks ?? false,
    maxBitrate: spec.maxBitrate === undefined ? Infinity : toBitrate(spec.maxBitrate),
    sendJitterMs: toMs(spec.sendJitter ?? '0ms'),
    random: flow.random('tcp'),
  };
}

/** One TCP connection, endless or of a set size; or a web user's many. */
export class TcpTraffic implements Traffic {
  readonly packetBytes: number;
  readonly #flow: Flow;
  readonly #spec: TcpFlowSpec;
  readonly #options: TcpOptions;
  readonly #web: WebUser | undefined;
  readonly #nextPage: Alarm;
  readonly #open = new Set<TcpConnection>();
  readonly #durations = new Histogram();
  #latest: TcpConnection | undefined;
  #timeouts = 0;

  constructor(flow: Flow, spec: TcpFlowSpec) {
    this.#flow = flow;
    this.#spec = spec;
    flow.back.carriesAcks = true;
    this.#options = tcpOptions(spec, flow);
    this.packetBytes = this.#options.packetBytes;
    this.#web = spec.web && createWebUser(spec.web, flow.random('web'));
    this.#nextPage = flow.clock.createAlarm(() => this.#fetchPage(this.#web as WebUser));
  }

  get rttMs(): number | undefined {
    return this.#latest?.rtt.hasSample ? this.#latest.rtt.smoothedMs : undefined;
  }

  start(): void {
    if (!this.#web) this.#connect(toBytes(this.#spec.size ?? Infinity));
    else this.#nextPage.set(this.#flow.clock.now() + (this.#spec.web?.startIdle ? this.#web.drawIdleMs() : 0));
  }

  stop(): void {
    this.#nextPage.set(Infinity);
    for (const connection of this.#open) connection.close();
  }

  onData(payload: unknown): boolean {
    return (payload as Segment).connection.onData(payload as Segment);
  }

  onFeedback(payload: unknown): void {
    (payload as Segment).connection.onAck(payload as Segment);
  }

  status(): TrafficStatus {
    const window = this.#web ? undefined : this.#latest?.window;
    return {
      timeouts: this.#timeouts,
      figures: window && { windowPackets: window.packets, thresholdPackets: window.thresholdPackets },
    };
  }

  result(): Partial<FlowResult> {
    const isEndless = !this.#web && this.#spec.size === undefined;
    return {
      packetsPerAck: this.#options.delayedAcks ? 2 : 1,
      transfers: isEndless ? undefined : { completed: this.#durations.count, durationMs: this.#durations.summary() },
    };
  }

  #fetchPage(web: WebUser): void {
    for (let count = 0; count < web.connections; count++) this.#connect(web.drawBytes());
  }

  #connect(payloadBytes: number): void {
    const flow = this.#flow;
    const openedAtMs = flow.clock.now();
    const isMeasured = !this.#web || flow.measuring;
    const connection = new TcpConnection(flow, this.#options, payloadBytes);
    connection.onTimeout = (): void => {
      this.#timeouts++;
    };
    connection.onComplete = (): void => {
      this.#open.delete(connection);
      if (isMeasured) this.#durations.add(flow.clock.now() - openedAtMs);
      if (!this.#web) flow.finish();
      else if (this.#open.size === 0) this.#nextPage.set(flow.clock.now() + this.#web.drawIdleMs());
    };
    this.#open.add(connection);
    this.#latest = connection;
    connection.open();
  }
}
