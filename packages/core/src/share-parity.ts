import { checkThat } from './checks.js';
import { ParitySharing } from './repair/parity-sharing.js';
import { Session } from './session.js';

/**
 * Lets `repair: 'auto'` send one piece of parity for several messages, once both ends have called this.
 * `paceline/media` and the transports of `paceline/node` call it themselves.
 */
export function shareParity(session: Session): void {
  checkThat('session', session, typeof session?.channel === 'function', 'a session, from createSession()');
  // A session from another copy of this package has other internals, and goes on without.
  if (!(session instanceof Session)) return;
  const { outbox, port, counters } = Session.observed(session);
  if (outbox.context.sharing) return;
  outbox.context.sharing = new ParitySharing(port);
  // Those may have been the peer's offers, which it does not repeat for ever.
  if (counters.discarded.unsupported > 0) outbox.context.sharing.offer.onPacket(false);
}
