import type { Clock, DatagramTransport, TransportListener } from '@paceline/core';

/** A process that freezes now and then, as in a long garbage collection: its timers and its datagrams wait. */
export class Stall {
  #waiting: (() => void)[] | undefined;

  set(stalled: boolean): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = stalled ? waiting : undefined;
    if (!stalled) for (const task of waiting) task();
  }

  clock(clock: Clock): Clock {
    return {
      now: (): number => clock.now(),
      setTimer: (delayMs: number, callback: () => void): (() => void) => {
        let cancelled = false;
        const cancel = clock.setTimer(delayMs, () => this.#run(() => cancelled || callback()));
        return (): void => {
          cancelled = true;
          cancel();
        };
      },
    };
  }

  transport(transport: DatagramTransport): DatagramTransport {
    return {
      maxDatagramSize: transport.maxDatagramSize,
      overheadBytes: transport.overheadBytes,
      send: (datagram: Uint8Array): boolean => transport.send(datagram),
      close: (): void => transport.close(),
      listen: (listener: TransportListener): void =>
        transport.listen({
          onDatagram: (datagram: Uint8Array): void => this.#run(() => listener.onDatagram(datagram)),
          onWritable: (): void => listener.onWritable(),
          onClose: (error?: Error): void => listener.onClose(error),
        }),
    };
  }

  #run(task: () => void): void {
    if (this.#waiting) this.#waiting.push(task);
    else task();
  }
}
