import type { AckedPacket, ControllerFactory } from '../controller.js';
import { blame } from '../errors.js';
import type { Port } from '../port.js';
import type { ReceiverHalfStart } from '../receiver-half.js';
import { ReceiverHalfRunner } from '../receiver-half-runner.js';
import { type Answer, encodeControl } from '../wire/control.js';
import type { ReceiverHalfReport } from '../wire/feedback.js';
import type { ControllerHost } from './controller-host.js';
import type { Path } from './path.js';

const MAX_OFFERS = 8;
const MIN_OFFER_SPACING_MS = 100;

type Receiver = NonNullable<ControllerFactory['receiver']>;

/** Runs a controller's receiver half here, from the first RTT sample until the peer, if it has that half, takes over. */
export class ReceiverHalfPlacement {
  /** The peer has accepted, so packets are marked for its half. */
  isAtPeer = false;
  readonly #receiver: Receiver;
  readonly #epoch: number;
  readonly #host: ControllerHost;
  readonly #path: Path;
  #local: ReceiverHalfRunner | undefined;
  #isAnswered = false;
  #peerHasReported = false;
  #offersLeft: number = MAX_OFFERS;
  #offeredAtMs: number = -Infinity;

  constructor(receiver: Receiver, epoch: number, host: ControllerHost, path: Path) {
    this.#receiver = receiver;
    this.#epoch = epoch & 255;
    this.#host = host;
    this.#path = path;
  }

  /** Offers go out on feedback, so that they carry a measured RTT and are not spent on a dead path. */
  offerIfDue(port: Port): void {
    const { nowMs, smoothedRttMs } = this.#path;
    if (this.#offersLeft === 0 || nowMs - this.#offeredAtMs < Math.max(2 * smoothedRttMs, MIN_OFFER_SPACING_MS)) return;
    const { name } = this.#receiver.half;
    if (!port.send(encodeControl({ kind: 'offer', epoch: this.#epoch, name, start: this.#start() }))) return;
    this.#offersLeft--;
    this.#offeredAtMs = nowMs;
  }

  /** False if it tells nothing new. */
  onAnswer(answer: Answer): boolean {
    if (answer.epoch !== this.#epoch || this.#isAnswered) return false;
    this.#isAnswered = true;
    this.#offersLeft = 0;
    this.isAtPeer = answer.accepted;
    return true;
  }

  onFeedback(arrived: readonly AckedPacket[], report: ReceiverHalfReport | undefined, peerNowMs: number): void {
    if (this.isAtPeer && report?.epoch === this.#epoch) {
      this.#peerHasReported = true;
      this.#local = undefined;
      this.#host.onReport(report.values);
    }
    if (this.#peerHasReported) return;
    const local = this.#local ?? this.#startLocally();
    const rttMs = this.#path.latestRttMs;
    for (const { sequence, bytes, arrivedAtMs } of [...arrived].sort((a, b) => a.arrivedAtMs - b.arrivedAtMs)) {
      local.onPacket({ sequence, bytes, arrivedAtMs, rttMs });
    }
    if (peerNowMs >= local.dueAtMs) this.#host.onReport(local.report(peerNowMs));
  }

  #startLocally(): ReceiverHalfRunner {
    const { half } = this.#receiver;
    try {
      this.#local = new ReceiverHalfRunner(half, this.#start());
      return this.#local;
    } catch (error) {
      throw blame('controller', `receiver half "${half.name}"`, error);
    }
  }

  #start(): ReceiverHalfStart {
    const { smoothedRttMs, minRttMs, maxPacketBytes, maxBitrate } = this.#path;
    const bitrate = Math.max(1, Math.min(this.#host.targetBitrate, maxBitrate));
    return { settings: this.#receiver.settings, bitrate, rttMs: smoothedRttMs, minRttMs, maxPacketBytes };
  }
}
