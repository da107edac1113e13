import type { Clock } from '@paceline/core';
import { type Alarm, createAlarm } from '../time/alarm.js';
import { type Hop, type Packet, PacketList } from './packet.js';

/** A fixed delay with no limit on rate, such as a flow's own access link. */
export class DelayLine implements Hop {
  readonly #clock: Clock;
  readonly #delayMs: number;
  readonly #packets = new PacketList();
  readonly #alarm: Alarm;

  constructor(clock: Clock, delayMs: number) {
    this.#clock = clock;
    this.#delayMs = delayMs;
    this.#alarm = createAlarm(clock, () => this.#release());
  }

  accept(packet: Packet): void {
    packet.dueAtMs = this.#clock.now() + this.#delayMs;
    this.#packets.push(packet);
    if (this.#packets.first === packet) this.#alarm.set(packet.dueAtMs);
  }

  #release(): void {
    const packets = this.#packets;
    const nowMs = this.#clock.now();
    while (packets.first && packets.first.dueAtMs <= nowMs) packets.shift()?.passOn();
    if (packets.first) this.#alarm.set(packets.first.dueAtMs);
  }
}
