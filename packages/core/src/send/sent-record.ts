import type { AckedPacket, Probe } from '../controller.js';
import type { Transfer } from './transfer.js';

/** A skipped number was never sent. Only data, padding included, is the controller's business. */
export type RecordKind = 'data' | 'ping' | 'skipped';
/** missing: reported absent, but it may only be late. lost: given up, but still watched for. */
export type RecordState = 'unreported' | 'missing' | 'lost' | 'done';

/** One packet number, from its sending until nothing more can be learnt of it. */
export class SentRecord implements AckedPacket {
  readonly kind: RecordKind;
  /** On the wire, where pings and skipped numbers count too. */
  readonly number: number;
  readonly sentAtMs: number;
  state: RecordState = 'unreported';
  sequence = -1;
  bytes = 0;
  appLimited = false;
  probe: Probe | undefined = undefined;
  arrivedAtMs: number;
  timed = false;
  /** When the sender stops watching for it, once lost. */
  forgetAtMs: number | undefined = undefined;
  transfer: Transfer | undefined = undefined;
  pieceIndex = 0;

  constructor(kind: RecordKind, number: number, sentAtMs: number) {
    this.kind = kind;
    this.number = number;
    this.sentAtMs = this.arrivedAtMs = sentAtMs;
  }
}

/** What was learnt of data packets in one step. */
export class PacketOutcomes {
  readonly acked: SentRecord[] = [];
  readonly lost: SentRecord[] = [];
  readonly recovered: SentRecord[] = [];
  /** Lost, and no longer watched for. */
  readonly forgotten: SentRecord[] = [];
  /** Anything was reported for the first time, if only a ping. */
  isProgress = false;
}
