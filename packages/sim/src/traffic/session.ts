import { reno } from '@paceline/controllers';
import { type ControllerFactory, createSession, type Session, type SessionOptions, shareParity } from '@paceline/core';
import { FrameMeter } from '../figures/frames.js';
import { Histogram } from '../figures/histogram.js';
import { bitrateOf } from '../figures/statistics.js';
import { VideoMeter, type VideoProbe } from '../figures/video.js';
import { InputError } from '../input/error.js';
import type { SessionFlowSpec } from '../input/flow-spec.js';
import { limits } from '../input/limits.js';
import { stepsOf } from '../input/quantities.js';
import type { SourceObject } from '../input/source-spec.js';
import { toBitrate } from '../input/units.js';
import type { FlowResult } from '../result.js';
import { Schedule } from '../time/schedule.js';
import type { Flow } from './flow.js';
import { Host } from './host.js';
import { channelOptions, createSource, repairOf, type Source } from './sources/index.js';
import type { Traffic, TrafficStatus } from './traffic.js';
import { DEFAULT_DATAGRAM_BYTES, overheadOf, SimulatedTransport } from './transport.js';

/** A flow's first controller, and those that take over from it. */
export interface Controllers {
  readonly first: ControllerFactory;
  readonly swaps: readonly { readonly at: string; readonly factory: ControllerFactory }[];
}

const optionalBitrate = (bitrate: string | undefined): number | undefined =>
  bitrate === undefined ? undefined : toBitrate(bitrate);

/** Two real sessions, one sending and one receiving. */
export class SessionTraffic implements Traffic {
  readonly packetBytes: number;
  readonly #flow: Flow;
  readonly #spec: SessionFlowSpec;
  readonly #controllers: Controllers;
  readonly #schedule: Schedule;
  readonly #near: SimulatedTransport;
  readonly #far: SimulatedTransport;
  readonly #senderHost: Host;
  readonly #receiverHost: Host;
  readonly #sources: readonly { spec: SourceObject; source: Source; measuredBytes: number }[];
  readonly #frames: { audio?: FrameMeter; video?: FrameMeter } = {};
  readonly #transfers = new Histogram();
  readonly #hiddenQueue = { delays: new Histogram(), droppedPackets: 0 };
  #video: VideoMeter | undefined;
  #sender: Session | undefined;
  #receiver: Session | undefined;

  constructor(flow: Flow, spec: SessionFlowSpec, controllers: Controllers) {
    const { quic } = spec;
    this.packetBytes = spec.packetBytes ?? DEFAULT_DATAGRAM_BYTES + overheadOf(quic);
    this.#flow = flow;
    this.#spec = spec;
    this.#controllers = controllers;
    this.#schedule = new Schedule(flow.clock);
    const options = { maxDatagramSize: this.packetBytes - overheadOf(quic), quic };
    this.#near = new SimulatedTransport(flow.clock, flow.out, options, (waitMs) => this.#onHiddenQueue(waitMs));
    this.#far = new SimulatedTransport(flow.clock, flow.back, { ...options, isFar: true });
    const { senderHost = {}, receiverHost = {}, receiverStalls = [] } = spec;
    const busy = [...(receiverHost.busy ?? []), ...receiverStalls];
    this.#senderHost = new Host(senderHost, flow.senderClock, this.#schedule, flow.random('sender host'));
    this.#receiverHost = new Host(
      { ...receiverHost, busy },
      flow.receiverClock,
      this.#schedule,
      flow.random('receiver host'),
    );
    this.#sources = [spec.source ?? 'greedy'].flat().map((named, index) => {
      const source = typeof named === 'string' ? { type: named } : named;
      const context = {
        flow,
        host: this.#senderHost,
        index,
        frames: (type: 'audio' | 'video'): FrameMeter =>
          (this.#frames[type] ??= new FrameMeter(flow.measuredFromMs, flow.stopMs)),
        probeVideo: (intervalMs: number): VideoProbe => {
          this.#video ??= new VideoMeter(flow.measuredFromMs, flow.stopMs);
          return this.#video.addSource(intervalMs);
        },
        onTransferred: (): void => this.#onTransferred(),
      };
      return { spec: source, source: createSource(source, context), measuredBytes: 0 };
    });
  }

  get videoFrames(): FrameMeter | undefined {
    return this.#frames.video;
  }

  get encoderBitrate(): number | undefined {
    return this.#video?.encoderBitrate;
  }

  get rttMs(): number | undefined {
    return this.#sender?.stats().rttMs;
  }

  start(): void {
    const sender = this.#openSender();
    this.#sender = sender;
    this.#receiver = this.#openReceiver();
    this.#schedule.steps(this.#controllers.swaps, ({ factory }) => this.#swap(sender, factory));
    this.#schedule.steps(stepsOf(this.#spec.desiredBitrate), ({ bitrate }) => {
      sender.desiredBitrate = toBitrate(bitrate) || undefined;
    });
    this.#sources.forEach(({ spec, source }, id) => {
      const repair = repairOf(spec, this.#spec.repair);
      const sharing = this.#sources.length > 1 ? channelOptions(spec) : {};
      this.#schedule.steps([{ at: ('start' in spec && spec.start) || '0s' }], () => {
        if (!sender.closed) source.start(sender.channel(id, { ...sharing, repair }), sender);
      });
    });
  }

  stop(): void {
    this.#schedule.cancel();
    for (const { source } of this.#sources) source.stop?.();
    this.#sender?.close();
    this.#receiver?.close();
  }

  onData(payload: unknown): boolean {
    this.#far.receive(payload);
    return true;
  }

  onFeedback(payload: unknown): void {
    this.#near.receive(payload);
  }

  status(): TrafficStatus {
    return this.#sender?.stats() ?? {};
  }

  result(measuredMs: number): Partial<FlowResult> {
    const sources = this.#sources;
    const { delays, droppedPackets } = this.#hiddenQueue;
    return {
      frames: this.#frames.video?.result(),
      video: this.#video?.result(),
      audioFrames: this.#frames.audio?.result(),
      sourceBitrates:
        sources.length > 1 ? sources.map(({ measuredBytes }) => bitrateOf(measuredBytes, measuredMs)) : undefined,
      receiverHalf: this.#sender?.stats().receiverHalf,
      transfers: sources.some(({ spec }) => spec.type === 'transfer')
        ? { completed: this.#transfers.count, durationMs: this.#transfers.summary() }
        : undefined,
      quic: this.#spec.quic && { queueDelayMs: delays.summary(), droppedPackets },
    };
  }

  #openSender(): Session {
    const { minBitrate, startBitrate, maxBitrate } = this.#spec;
    return this.#open('sender', {
      transport: this.#senderHost.attach(this.#near),
      clock: this.#senderHost.clock,
      controller: this.#controllers.first,
      minBitrate: optionalBitrate(minBitrate),
      startBitrate: optionalBitrate(startBitrate),
      maxBitrate: optionalBitrate(maxBitrate),
    });
  }

  #openReceiver(): Session {
    const { receiverHalf = true } = this.#spec;
    const { first, swaps } = this.#controllers;
    const halves = [first, ...swaps.map(({ factory }) => factory)].flatMap(({ receiver }) => receiver?.half ?? []);
    const receiver = this.#open('receiver', {
      transport: this.#receiverHost.attach(this.#far),
      clock: this.#receiverHost.clock,
      // It sends no data. The flow's own factory is kept out of it, since a factory may count its controllers.
      controller: reno(),
      receiverHalves: receiverHalf ? [...new Set(halves)] : [],
    });
    receiver.on('message', (data, channelId) => {
      const entry = this.#sources[channelId];
      if (!entry) return;
      this.#flow.payloadBytes += data.length;
      if (this.#flow.measuring) entry.measuredBytes += data.length;
      entry.source.onMessage?.(data);
    });
    return receiver;
  }

  #open(end: 'sender' | 'receiver', options: SessionOptions): Session {
    const { clock, identity } = this.#flow;
    let session: Session;
    try {
      // No outage is long enough to end a session.
      session = createSession({ ...options, idleTimeoutMs: 2 * limits.durationMs, random: this.#flow.random(end) });
      // As a real call's senders and receivers do.
      shareParity(session);
    } catch (error) {
      if (!(error instanceof RangeError)) throw this.#failure(end, error as Error);
      throw new InputError(error.message, { path: ['flows', identity.group] });
    }
    session.on('error', (error) => {
      // The session would catch what its own listener throws.
      clock.setTimer(0, () => {
        throw this.#failure(end, error);
      });
    });
    this.#flow.onSession?.(session, end);
    return session;
  }

  #swap(sender: Session, factory: ControllerFactory): void {
    try {
      if (!sender.closed) sender.setController(factory);
    } catch (error) {
      throw this.#failure('sender', error as Error);
    }
  }

  #failure(end: string, cause: Error): Error {
    const { clock, identity } = this.#flow;
    const seconds = (clock.now() / 1000).toFixed(3);
    return new Error(`the ${end} of flow ${JSON.stringify(identity.name)} failed at ${seconds} s: ${cause.message}`, {
      cause,
    });
  }

  #onTransferred(): void {
    this.#transfers.add(this.#flow.clock.now() - this.#flow.startMs);
    if (this.#transfers.count === this.#sources.length) this.#flow.finish();
  }

  #onHiddenQueue(waitMs: number | undefined): void {
    if (!this.#flow.measuring) return;
    if (waitMs === undefined) this.#hiddenQueue.droppedPackets++;
    else this.#hiddenQueue.delays.add(waitMs);
  }
}
