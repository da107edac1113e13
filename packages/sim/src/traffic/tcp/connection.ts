import type { Random } from '../../random.js';
import type { Alarm } from '../../time/alarm.js';
import type { Flow } from '../flow.js';
import { RttEstimate } from '../rtt.js';
import { CongestionWindow, type WindowOptions } from '../window.js';
import { TcpReceiver } from './receiver.js';
import { Scoreboard } from './scoreboard.js';

/** IPv4 and TCP, and so the size of an ack. */
const HEADER_BYTES = 40;
const CLOCK_GRANULARITY_MS = 10;
const MAX_RTO_MS = 60_000;

export interface TcpOptions {
  readonly packetBytes: number;
  readonly window: WindowOptions;
  readonly minRtoMs: number;
  readonly delayedAcks: boolean;
  /** How fast the application writes, on the wire. */
  readonly maxBitrate: number;
  readonly sendJitterMs: number;
  readonly random: Random;
}

/** A data packet's `sequence` counts packets. An ack's is the first that has not arrived. */
export interface Segment {
  readonly connection: TcpConnection;
  readonly sequence: number;
  readonly sackCount: number;
}

/** Both ends of a one-way transfer, with no handshake: RFC 5681, with 6675's recovery and 6298's timer. */
export class TcpConnection {
  readonly window: CongestionWindow;
  readonly rtt = new RttEstimate();
  onTimeout: (() => void) | undefined;
  /** The last byte has arrived. */
  onComplete: (() => void) | undefined;
  readonly #flow: Flow;
  readonly #options: TcpOptions;
  readonly #payloadBytes: number;
  readonly #packets: number;
  readonly #board = new Scoreboard();
  readonly #receiver: TcpReceiver;
  readonly #retransmitTimer: Alarm;
  readonly #sendTimer: Alarm;
  #sacksRead = 0;
  /** Until this packet is acked, losses belong to the last reduction. */
  #recoveryEnd = 0;
  #inFastRecovery = false;
  #backoff = 1;
  /** Nearly every ack puts this off, so the timer is left where it is and checks when it rings. */
  #timeoutAtMs = Infinity;
  /** One packet at a time is timed, and never one that was sent twice (Karn). -1 is none. */
  #timedSequence = -1;
  #timedAtMs = 0;
  #writtenAtMs = -Infinity;
  #closed = false;

  constructor(flow: Flow, options: TcpOptions, payloadBytes: number) {
    this.#flow = flow;
    this.#options = options;
    this.#payloadBytes = payloadBytes;
    this.#packets = Math.ceil(payloadBytes / (options.packetBytes - HEADER_BYTES));
    this.window = new CongestionWindow(options.window);
    this.#receiver = new TcpReceiver(flow.clock, options.delayedAcks, () => this.#sendAck());
    this.#retransmitTimer = flow.clock.createAlarm(() => this.#onRetransmitTimer());
    this.#sendTimer = flow.clock.createAlarm(() => this.#sendWhatFits(true));
  }

  open(): void {
    this.#sendWhatFits(false);
  }

  close(): void {
    this.#closed = true;
    this.#retransmitTimer.set(Infinity);
    this.#sendTimer.set(Infinity);
    this.#receiver.close();
  }

  onData({ sequence }: Segment): boolean {
    if (this.#closed) return false;
    const receiver = this.#receiver;
    const before = receiver.expected;
    const isNew = receiver.receive(sequence, this.#flow.clock.now());
    this.#flow.payloadBytes += this.#bytesBefore(receiver.expected) - this.#bytesBefore(before);
    if (receiver.expected === this.#packets) {
      this.close();
      this.onComplete?.();
    }
    return isNew;
  }

  onAck({ sequence, sackCount }: Segment): void {
    if (this.#closed) return;
    const board = this.#board;
    const nowMs = this.#flow.clock.now();
    const outstanding = board.next - board.oldest;
    const ackedPackets = sequence - board.oldest;
    board.acknowledgeUpTo(sequence);
    for (; this.#sacksRead < sackCount; this.#sacksRead++) board.sack(this.#receiver.sackLog.shift() as number);

    if (this.#timedSequence >= 0 && this.#timedSequence < board.oldest) {
      this.rtt.add(nowMs - this.#timedAtMs);
      this.#timedSequence = -1;
      this.#backoff = 1;
    }
    if (ackedPackets > 0) {
      // A window that the application leaves half empty has not been tested, and does not grow.
      if (!this.#inFastRecovery && 2 * outstanding >= this.window.packets)
        this.window.grow(ackedPackets, nowMs, this.rtt.smoothedMs);
      if (board.oldest >= this.#recoveryEnd) this.#inFastRecovery = false;
      this.#restartTimer();
    }
    board.detectLosses();
    if (board.hasLost && board.oldest >= this.#recoveryEnd) this.#enterFastRecovery();
    this.#sendWhatFits(false);
  }

  #enterFastRecovery(): void {
    this.#inFastRecovery = true;
    this.#recoveryEnd = this.#board.next;
    this.window.shrink();
    this.#sendOne();
    this.#restartTimer();
  }

  #onRetransmitTimer(): void {
    if (this.#flow.clock.now() < this.#timeoutAtMs) {
      this.#retransmitTimer.set(this.#timeoutAtMs);
      return;
    }
    this.#timeoutAtMs = Infinity;
    this.onTimeout?.();
    // RFC 5681, 3.1: time-outs in a row lower the threshold only once.
    if (this.window.packets > 1) this.window.shrink();
    this.window.restart(1);
    this.#inFastRecovery = false;
    this.#recoveryEnd = this.#board.next;
    this.#backoff *= 2;
    this.#board.loseEverything();
    this.#sendWhatFits(false);
  }

  #restartTimer(): void {
    const timeoutMs = Math.max(this.rtt.timeoutMs(CLOCK_GRANULARITY_MS), this.#options.minRtoMs) * this.#backoff;
    const isIdle = this.#board.oldest === this.#board.next;
    this.#timeoutAtMs = isIdle ? Infinity : this.#flow.clock.now() + Math.min(timeoutMs, MAX_RTO_MS);
    if (this.#timeoutAtMs < this.#retransmitTimer.atMs) this.#retransmitTimer.set(this.#timeoutAtMs);
  }

  /** Sacked packets leave the pipe, so this is also RFC 3042's limited transmit. */
  #sendWhatFits(hasWaited: boolean): void {
    const board = this.#board;
    const { sendJitterMs, random, window } = this.#options;
    const nowMs = this.#flow.clock.now();
    for (let waited = hasWaited; board.pipe + 1 <= this.window.packets; waited = false) {
      if (!board.hasLost) {
        if (board.next === this.#packets || board.next - board.oldest >= (window.maxPackets ?? Infinity)) return;
        if (this.#writtenAtMs > nowMs) {
          this.#sendTimer.set(this.#writtenAtMs);
          return;
        }
      }
      if (sendJitterMs > 0 && !waited) {
        if (this.#sendTimer.atMs === Infinity) this.#sendTimer.set(nowMs + sendJitterMs * random());
        return;
      }
      this.#sendOne();
    }
  }

  #sendOne(): void {
    const board = this.#board;
    const nowMs = this.#flow.clock.now();
    const isRetransmission = board.hasLost;
    const sequence = isRetransmission ? board.takeLost() : board.next++;
    const bytes = HEADER_BYTES + ((this.#bytesBefore(sequence + 1) - this.#bytesBefore(sequence)) | 0);
    if (isRetransmission) {
      this.#timedSequence = -1;
    } else {
      // An application that was held up does not catch up: at most one packet is ready early.
      const writingMs = (bytes * 8000) / this.#options.maxBitrate;
      this.#writtenAtMs = Math.max(this.#writtenAtMs + writingMs, nowMs);
      if (this.#timedSequence < 0) {
        this.#timedSequence = sequence;
        this.#timedAtMs = nowMs;
      }
    }
    this.#flow.out.send({ connection: this, sequence, sackCount: 0 }, bytes);
    if (this.#timeoutAtMs === Infinity) this.#restartTimer();
  }

  #sendAck(): void {
    const { expected, sackCount } = this.#receiver;
    this.#flow.back.send({ connection: this, sequence: expected, sackCount }, HEADER_BYTES);
  }

  #bytesBefore(sequence: number): number {
    return Math.min(sequence * (this.#options.packetBytes - HEADER_BYTES), this.#payloadBytes);
  }
}
