import type { DatagramTransport } from '@paceline/core';
import { createDealer } from './dealer.js';
import {
  BALANCE,
  CLIENT_IS_LIMITED,
  ECHO_BYTES,
  joinPath,
  MAX_CONNECTIONS,
  OPEN_SLOTS,
  SECRET,
  sealProbe,
  slotsAt,
  USED_SLOTS,
} from './probe.js';

/**
 * The client's end of a session that may spread. It echoes probes and does what they say, so a server that sends none
 * is sent nothing new, and the measuring adds no bytes to a page. `open` connects to a path of the same server.
 */
export function spreadClient(first: DatagramTransport, open: (path: string) => DatagramTransport): DatagramTransport {
  const dealer = createDealer(first, (probe, { transport, sent, received }, arrivedOn) => {
    const echo = new Uint8Array(probe.subarray(0, ECHO_BYTES));
    echo[BALANCE] = sent - received;
    transport.send(sealProbe(echo));
    if (arrivedOn) return;

    const openSlots = slotsAt(probe, OPEN_SLOTS) | 1;
    dealer.keep(openSlots);
    dealer.usedSlots = slotsAt(probe, USED_SLOTS) || 1;
    dealer.isWindowLimited = !!probe[CLIENT_IS_LIMITED];
    for (let slot = 1; slot < MAX_CONNECTIONS; slot++) {
      if (dealer.subflows[slot] || !((openSlots >> slot) & 1)) continue;
      try {
        dealer.add(slot, open(joinPath(slot, probe.subarray(SECRET))));
      } catch {
        // The session does without this connection, and the server soon stops asking for it.
      }
    }
  });
  return dealer;
}
