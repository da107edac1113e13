import type { Clock, DatagramTransport } from '@paceline/core';
import type { Dealer } from './dealer.js';
import { joinPath } from './probe.js';

export interface SpreadHost {
  readonly clock: Clock;
  /** The connections that are expected, by path. The host gives each one that comes to its entry. */
  readonly joins: Map<string, (transport: DatagramTransport) => void>;
  createSecret(): Uint8Array;
}

/** How long a secret is good for, and how long a connection may be unfit before it is given up. */
export const JOIN_MS = 10_000;

/** The server's account of a session's further connections: those that it has asked for, and those that have joined. */
export class Joins {
  /** Empty unless a connection is expected. */
  secret: Uint8Array = new Uint8Array();
  readonly #host: SpreadHost;
  readonly #dealer: Dealer;
  /** By slot, when it was asked for or last seen fit. */
  readonly #fitAtMs: Map<number, number> = new Map();
  readonly #paths: Map<number, string> = new Map();
  #retryAtMs: number = -Infinity;
  #retryMs: number = JOIN_MS;

  constructor(host: SpreadHost, dealer: Dealer) {
    this.#host = host;
    this.#dealer = dealer;
  }

  get slots(): number[] {
    return [0, ...this.#fitAtMs.keys()];
  }

  /** Asks for connections until there are `count`. After a failure it waits, twice as long each time. */
  invite(count: number, nowMs: number): void {
    if (this.slots.length >= count || this.#paths.size > 0 || nowMs < this.#retryAtMs) return;
    const { clock, joins } = this.#host;
    this.secret = this.#host.createSecret();
    for (let slot = 1; this.slots.length < count; slot++) {
      if (this.#fitAtMs.has(slot)) continue;
      const path = joinPath(slot, this.secret);
      this.#fitAtMs.set(slot, nowMs);
      this.#paths.set(slot, path);
      joins.set(path, (transport) => {
        this.#withdraw(slot);
        if (clock.now() - nowMs > JOIN_MS) transport.close();
        else this.#dealer.add(slot, transport);
      });
    }
  }

  /** Gives up the connections that never came, or have stopped working. In an outage that is no failure of theirs. */
  review(fitSlots: number[], isOutage: boolean, nowMs: number): void {
    const failed = [...this.#fitAtMs].filter(([slot, atMs]) => !fitSlots.includes(slot) && nowMs - atMs > JOIN_MS);
    for (const slot of fitSlots) if (this.#fitAtMs.has(slot)) this.#fitAtMs.set(slot, nowMs);
    for (const [slot] of failed) this.#drop(slot);
    if (failed.length === 0 || isOutage) return;
    this.#retryAtMs = nowMs + this.#retryMs;
    this.#retryMs *= 2;
  }

  clear(): void {
    for (const slot of this.#fitAtMs.keys()) this.#drop(slot);
  }

  #drop(slot: number): void {
    this.#withdraw(slot);
    this.#fitAtMs.delete(slot);
    this.#dealer.keep(~(1 << slot));
  }

  #withdraw(slot: number): void {
    this.#host.joins.delete(this.#paths.get(slot) ?? '');
    this.#paths.delete(slot);
    if (this.#paths.size === 0) this.secret = new Uint8Array();
  }
}
