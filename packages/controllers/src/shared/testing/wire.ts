import type {
  AckedPacket,
  CongestionController,
  ControllerFactory,
  PathState,
  Probe,
  SentPacket,
} from '@paceline/core';

interface WireOptions {
  startBitrate?: number;
  rttMs?: number;
  swapped?: boolean;
}

/** Drives one controller by hand over a path with a fixed RTT and no bottleneck, a millisecond at a time. */
export class Wire {
  readonly controller: CongestionController;
  readonly path: { -readonly [Key in keyof PathState]: PathState[Key] };
  readonly sent: SentPacket[] = [];
  /** What a test may change between runs. */
  rttMs: number;
  drops: (sequence: number) => boolean = () => false;
  packetBytes: (sequence: number) => number = () => 1000;
  sourceBitrate = Infinity;
  silent = false;
  #reported = 0;
  #paceAtMs = 0;
  #probe: Probe | undefined;
  #probePacketsLeft = 0;
  #sourceAtMs = 0;

  constructor(factory: ControllerFactory, { startBitrate = 320_000, rttMs = 100, swapped = false }: WireOptions = {}) {
    this.rttMs = rttMs;
    const guessMs = swapped ? rttMs : 100;
    this.path = {
      nowMs: 0,
      hasRtt: swapped,
      latestRttMs: guessMs,
      smoothedRttMs: guessMs,
      minRttMs: guessMs,
      rttVariationMs: 0,
      bytesInFlight: 0,
      queuedBytes: 0,
      maxPacketBytes: 1000,
      nextSequence: 0,
      minBitrate: 10_000,
      maxBitrate: 100e6,
      overheadFactor: 1,
    };
    this.controller = factory.create({ startBitrate, swapped, path: this.path, random: () => 0.5 });
  }

  get figures(): Record<string, number> {
    return this.controller.figures!();
  }

  /** Returns the bitrate that was sent. */
  run(durationMs: number): number {
    const from = this.sent.length;
    for (const endMs = this.path.nowMs + durationMs; this.path.nowMs < endMs; ) this.#step();
    return (this.sent.slice(from).reduce((sum, { bytes }) => sum + bytes, 0) * 8000) / durationMs;
  }

  /** Runs until this packet has been acked or lost. */
  runPast(sequence: number): void {
    while (this.#reported <= sequence) {
      if (this.path.nowMs > 1e7) throw new Error(`stalled before packet ${sequence}`);
      this.#step();
    }
  }

  /** Reports that a lost packet arrived after all. */
  recover(sequence: number): void {
    this.controller.onFeedback({ acked: [], lost: [], recovered: [arrived(this.sent[sequence]!)] }, this.path);
  }

  #step(): void {
    if (!this.silent) this.#report();
    if (this.path.nowMs >= (this.controller.timerAtMs ?? Infinity)) this.controller.onTimer!(this.path);
    this.#send();
    this.path.nowMs++;
  }

  #report(): void {
    const { path } = this;
    const acked: AckedPacket[] = [];
    const lost: SentPacket[] = [];
    while (path.nowMs >= (this.sent[this.#reported]?.sentAtMs ?? Infinity) + this.rttMs) {
      const packet = this.sent[this.#reported++]!;
      path.bytesInFlight -= packet.bytes;
      if (this.drops(packet.sequence)) lost.push(packet);
      else acked.push(arrived(packet));
    }
    if (acked.length + lost.length === 0) return;
    path.hasRtt = true;
    path.latestRttMs = path.smoothedRttMs = this.rttMs;
    this.controller.onFeedback({ acked, lost, recovered: [] }, path);
  }

  #send(): void {
    const { path, controller } = this;
    const { nowMs } = path;
    while (path.bytesInFlight < controller.windowBytes && this.#paceAtMs <= nowMs && this.#sourceAtMs <= nowMs) {
      if (this.sourceBitrate === 0) return;
      const probe = this.#nextProbe();
      const sequence = path.nextSequence++;
      const bytes = this.packetBytes(sequence);
      this.#sourceAtMs = Math.max(this.#sourceAtMs, nowMs - 1) + (bytes * 8000) / this.sourceBitrate;
      const packet = { sequence, bytes, sentAtMs: nowMs, appLimited: this.#sourceAtMs > nowMs, probe };
      path.bytesInFlight += bytes;
      this.sent.push(packet);
      controller.onPacketSent?.(packet, path);
      this.#paceAtMs =
        Math.max(this.#paceAtMs, nowMs - 1) + (bytes * 8000) / (probe?.bitrate ?? controller.pacingBitrate);
    }
  }

  /** The probe that the next packet leaves in. There is no padding. */
  #nextProbe(): Probe | undefined {
    const { probe } = this.controller;
    if (probe !== this.#probe) [this.#probe, this.#probePacketsLeft] = [probe, probe?.packets ?? 0];
    return this.#probePacketsLeft-- > 0 ? probe : undefined;
  }
}

export const packet = (sequence: number, sentAtMs: number): AckedPacket =>
  arrived({ sequence, sentAtMs, bytes: 1000, appLimited: false, probe: undefined });

/** Drops the last `burst` packets of every `period`. */
export const every =
  (period: number, burst = 1) =>
  (sequence: number): boolean =>
    sequence % period >= period - burst;

const arrived = (sent: SentPacket): AckedPacket => ({ ...sent, arrivedAtMs: sent.sentAtMs + 5000, timed: true });
