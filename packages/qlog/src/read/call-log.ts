/** A log, read back. Times are the log's own, in milliseconds since the recording began. */
export interface CallLog {
  readonly title: string | undefined;
  /** Of the first and the last event. A bounded recording may have dropped its beginning. */
  readonly fromMs: number;
  readonly toMs: number;
  /** What the transport adds to each datagram, if it said. */
  readonly overheadBytes: number | undefined;
  /** In order of sending. */
  readonly sent: readonly LoggedPacket[];
  readonly received: readonly { readonly atMs: number; readonly bytes: number }[];
  readonly messages: readonly LoggedMessage[];
  /** All the others, in order. */
  readonly events: readonly LoggedEvent[];
  /** The last record is incomplete. */
  readonly isCutShort: boolean;
  /** Records before it that could not be read. */
  readonly damagedRecords: number;
}

export interface Period {
  readonly fromMs: number;
  readonly toMs: number;
}

export interface LoggedPacket {
  readonly sentAtMs: number;
  readonly bytes: number;
  /** Undefined unless it is known to have arrived. */
  ackedAtMs: number | undefined;
  /** By the peer's clock. Undefined also when the feedback with that time was lost. */
  arrivedAtMs: number | undefined;
  isLost: boolean;
}

export interface LoggedMessage {
  readonly channelId: number;
  readonly bytes: number;
  readonly queuedAtMs: number;
  readonly settledAtMs: number;
  readonly fate: string;
}

export interface LoggedEvent {
  readonly atMs: number;
  readonly name: string;
  readonly data: Readonly<Record<string, unknown>>;
}

export const isNumber = (value: unknown): value is number => Number.isFinite(value);

/** The times and values of one figure of one kind of event. */
export function figureOf(log: CallLog, name: string, key: string): [atMs: number, value: number][] {
  return log.events.flatMap((event) => {
    const value = event.name === name ? event.data[key] : undefined;
    return isNumber(value) ? [[event.atMs, value] as [number, number]] : [];
  });
}
