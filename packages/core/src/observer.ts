// How a recorder watches a session. While none does, each hook costs one test of an undefined field.
import type { Feedback, PathState, SentPacket } from './controller.js';
import type { DatagramTransport } from './transport.js';

/** The figures of an event. Never payload. */
export type NoteData = Readonly<Record<string, number | string | boolean | undefined>>;

/** Its arguments are live objects, as a controller's are: copy out what must be remembered. */
export interface SessionObserver {
  onPacketSent(packet: SentPacket): void;
  onFeedback(feedback: Feedback): void;
  /** `number` is the peer's, as on the wire. */
  onPacketReceived(number: number, bytes: number): void;
  /** A turn of the engine has ended, so the controller's outputs may have changed. */
  onTurn(): void;
  onNote(name: string, data: NoteData): void;
}

/** What an observer may touch of a session's engine. */
export interface Observed {
  readonly path: PathState;
  readonly transport: DatagramTransport;
  readonly port: { readonly isBlocked: boolean };
  readonly sender: { observer?: SessionObserver; readonly wakeAtMs: number; readonly host: { readonly name: string } };
  readClock(): void;
}

/** It goes through the session's own class, so it works when an application has loaded two copies of this package. */
export const observed = (session: object): Observed | undefined =>
  (session.constructor as { observed?(session: object): Observed }).observed?.(session);

/** Adds an event of a layer above the session, such as an encoded frame, to the session's recording if it has one. */
export function note(session: object, name: string, data: NoteData): void {
  observed(session)?.sender.observer?.onNote(name, data);
}
