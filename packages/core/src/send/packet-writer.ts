import { clamp } from '../checks.js';
import type { Probe } from '../controller.js';
import type { Counters } from '../counters.js';
import type { Port } from '../port.js';
import { encodePiece, encodePing, type PacketHeader, PING_BYTES } from '../wire/data.js';
import type { Outbox } from './outbox.js';
import type { OutgoingMessage } from './outgoing-message.js';
import type { Path } from './path.js';
import type { SentLog } from './sent-log.js';
import type { SentRecord } from './sent-record.js';

/** A skipped number costs one extra report, so skips grow rare once the peer has passed a few. */
const FIRST_SKIP_PERIOD = 128;
const MAX_SKIP_PERIOD = 4096;

/** Numbers, encodes and sends packets, and keeps the books on those that the transport takes. */
export class PacketWriter {
  readonly #port: Port;
  readonly #path: Path;
  readonly #log: SentLog;
  readonly #outbox: Outbox;
  readonly #counters: Counters;
  readonly #random: () => number;
  #skipPeriod: number = FIRST_SKIP_PERIOD;
  #packetsUntilSkip: number;

  constructor(port: Port, path: Path, log: SentLog, outbox: Outbox, counters: Counters, random: () => number) {
    this.#port = port;
    this.#path = path;
    this.#log = log;
    this.#outbox = outbox;
    this.#counters = counters;
    this.#random = random;
    this.#packetsUntilSkip = this.#drawSkip();
  }

  sendPing(forReceiverHalf: boolean, reportWithinMs: number): boolean {
    if (!this.#port.send(encodePing(this.#header(forReceiverHalf, reportWithinMs), PING_BYTES))) return false;
    this.#log.add('ping');
    return true;
  }

  /** Sends the message's next piece, or padding if there is no message. Undefined if nothing left. */
  sendData(
    message: OutgoingMessage | undefined,
    probe: Probe | undefined,
    forReceiverHalf: boolean,
    reportWithinMs: number,
  ): SentRecord | undefined {
    const { maxDatagramBytes, overheadBytes } = this.#port;
    this.#path.maxPacketBytes = maxDatagramBytes + overheadBytes;
    // A receiver half would take the gap for a loss.
    if (!forReceiverHalf && --this.#packetsUntilSkip < 0) {
      this.#log.add('skipped');
      this.#packetsUntilSkip = this.#drawSkip();
    }
    const header = this.#header(forReceiverHalf, reportWithinMs);
    if (!message) {
      // A bare ping would draw a report of its own.
      const bytes = clamp((probe?.packetBytes ?? Infinity) - overheadBytes, PING_BYTES + 1, maxDatagramBytes);
      const padding = this.#send(encodePing(header, bytes), overheadBytes, probe);
      this.#counters.paddingBytesSent += padding?.bytes ?? 0;
      return padding;
    }

    const queue = this.#outbox.queueOf(message.channelId);
    const transfer = queue.prepare(message, maxDatagramBytes);
    if (!transfer) return undefined;
    const index = transfer.nextIndex();
    const body = transfer.body(index);
    const { channelId, number: messageNumber, repair } = message;
    const piece = { channelId, ordered: repair === 'reliable', messageNumber, index, count: transfer.count, body };
    const record = this.#send(encodePiece(header, piece), overheadBytes, probe);
    if (!record) return undefined;
    record.transfer = transfer;
    record.pieceIndex = index;
    const payloadBytes = queue.onSent(transfer, index, body.length);
    if (payloadBytes < body.length) this.#counters.repairBytesSent += record.bytes;
    this.#path.addOverheadSample(record.bytes, body.length, payloadBytes);
    this.#outbox.charge(queue, record.bytes);
    return record;
  }

  #header(forReceiverHalf: boolean, reportWithinMs: number): PacketHeader {
    return { number: this.#log.nextNumber, unsettledCount: this.#log.unsettledCount, forReceiverHalf, reportWithinMs };
  }

  #send(datagram: Uint8Array, overheadBytes: number, probe: Probe | undefined): SentRecord | undefined {
    const bytes = datagram.length + overheadBytes;
    if (!this.#port.send(datagram)) return undefined;
    const record = this.#log.add('data');
    record.sequence = this.#path.nextSequence++;
    record.bytes = bytes;
    record.probe = probe;
    this.#path.bytesInFlight += bytes;
    this.#counters.packetsSent++;
    this.#counters.bytesSent += bytes;
    return record;
  }

  #drawSkip(): number {
    this.#skipPeriod = Math.min(2 * this.#skipPeriod, MAX_SKIP_PERIOD);
    return Math.floor(this.#skipPeriod * (0.25 + this.#random()));
  }
}
