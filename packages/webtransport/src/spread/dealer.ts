import type { DatagramTransport, TransportListener } from '@paceline/core';
import { isControl, isProbe, MAX_CONNECTIONS } from './probe.js';

/** A turn lasts for one large datagram, or for a run of small ones such as reports, which so keep their order. */
const TURN_BYTES = 600;

/** Connections commonly swap datagrams that left this close together. To wait for rarer swaps would delay every repair. */
const MAX_REORDER_MS = 6;

/** One of a session's connections. */
export interface Subflow {
  readonly transport: DatagramTransport;
  /** Counts of datagrams, without the probes. */
  sent: number;
  received: number;
}

export interface Dealer extends DatagramTransport {
  isWindowLimited: boolean;
  /** A bit for each slot that datagrams are dealt to. They are taken from any. */
  usedSlots: number;
  readonly subflows: (Subflow | undefined)[];
  add(slot: number, transport: DatagramTransport): void;
  /** Out of turn. False if that connection does not take it. */
  sendOn(slot: number, datagram: Uint8Array): boolean;
  /** Closes the connections that have no bit here. */
  keep(openSlots: number): void;
}

/**
 * Makes one transport of several connections, at either end. Datagrams are dealt to them in turn, which gives each
 * QUIC window and pacer an even load. The transport lives as long as the first connection.
 */
export function createDealer(
  first: DatagramTransport,
  onProbe: (probe: Uint8Array, subflow: Subflow, slot: number) => void,
): Dealer {
  const subflows: (Subflow | undefined)[] = [{ transport: first, sent: 0, received: 0 }];
  let listener: TransportListener | undefined;
  let turn = 0;
  let turnBytes = 0;

  function sendOn(slot: number, datagram: Uint8Array): boolean {
    const subflow = subflows[slot];
    if (!subflow || (slot && datagram.length > subflow.transport.maxDatagramSize) || !subflow.transport.send(datagram))
      return false;
    subflow.sent++;
    turnBytes += datagram.length;
    return true;
  }

  const dealer: Dealer = {
    overheadBytes: first.overheadBytes,
    isWindowLimited: false,
    usedSlots: 1,
    subflows,
    sendOn,
    get maxDatagramSize(): number {
      return first.maxDatagramSize;
    },
    get maxReorderMs(): number | undefined {
      return dealer.usedSlots > 1 ? MAX_REORDER_MS : undefined;
    },
    add(slot: number, transport: DatagramTransport): void {
      const subflow = { transport, sent: 0, received: 0 };
      subflows[slot] = subflow;
      transport.listen({
        onDatagram(datagram: Uint8Array): void {
          if (isProbe(datagram)) {
            onProbe(datagram, subflow, slot);
          } else {
            subflow.received++;
            listener?.onDatagram(datagram);
          }
        },
        onWritable: (): void => listener?.onWritable(),
        onClose(error?: Error): void {
          // Any other connection now refuses datagrams, and so loses its turn.
          if (slot) return;
          dealer.keep(1);
          listener?.onClose(error);
        },
      });
    },
    keep(openSlots: number): void {
      subflows.forEach((subflow, slot) => {
        if ((openSlots >> slot) & 1) return;
        subflow?.transport.close();
        subflows[slot] = undefined;
      });
    },
    send(datagram: Uint8Array): boolean {
      // A goodbye must arrive before the first connection's close, which ends the others.
      for (let left = isControl(datagram) ? 0 : MAX_CONNECTIONS + 1; left--; ) {
        if (turnBytes < TURN_BYTES && (dealer.usedSlots >> turn) & 1 && sendOn(turn, datagram)) return true;
        turn = (turn + 1) % MAX_CONNECTIONS;
        turnBytes = 0;
      }
      // Only the first is sure to call `onWritable` after it has refused.
      return sendOn(0, datagram);
    },
    listen(newListener: TransportListener): void {
      listener = newListener;
      dealer.add(0, first);
    },
    close(): void {
      listener = undefined;
      dealer.keep(1);
      first.close();
    },
  };
  return dealer;
}
