import { setTimeout as sleep } from 'node:timers/promises';
import type { ControllerFactory, SessionStats } from 'paceline';
import { type Connection, connect, emulateLink, listen } from 'paceline/node';
import type { LinkSpec, LinkStats } from 'paceline/sim';
import { type FrameFigures, FrameMeter } from './meter.js';
import { streamControlled, streamUncontrolled } from './streams.js';

export interface Trial {
  /** A controller, or the fixed bitrate of a sender that has none. */
  sender: ControllerFactory | number;
  link: LinkSpec;
  durationMs: number;
  /** The start of the run, left out of its figures. */
  warmupMs: number;
  /** As in `listen`. */
  spread?: boolean;
  /** Called ten times a second. */
  onSample?(sample: { atMs: number; link: LinkStats; session: SessionStats | undefined }): void;
}

export interface TrialResult extends FrameFigures {
  /** The share of the link's capacity that it carried, headers included. */
  utilization: number;
  packetLossRate: number;
}

const SAMPLE_MS = 100;
/** The handshake runs before the trial's conditions begin, at the link's delay, which QUIC remembers. */
const HANDSHAKE_BITRATE = '100Mbps';

/** Streams video from a client to a server over HTTP/3, through an emulated link of its own. */
export async function runTrial({ sender, link, durationMs, warmupMs, spread, onSample }: Trial): Promise<TrialResult> {
  let accept: (far: Connection) => void;
  const accepted = new Promise<Connection>((resolve) => {
    accept = resolve;
  });
  const server = await listen({ spread, onConnection: (far: Connection): void => accept(far) });
  if (server.protocol !== 'http3') {
    await server.close();
    throw new Error('This needs HTTP/3. Run it through scripts/node24.mjs, as `npm start` does.');
  }
  const emulator = await emulateLink({
    targetPort: server.port,
    link: { bitrate: HANDSHAKE_BITRATE, delay: link.delay },
  });
  try {
    const { certificateHash } = server;
    const ends = await Promise.all([connect(`https://127.0.0.1:${emulator.port}/`, { certificateHash }), accepted]);
    emulator.update(link);
    const meter = new FrameMeter();
    const stream =
      typeof sender === 'number' ? streamUncontrolled(ends, sender, meter) : streamControlled(ends, sender, meter);

    const startMs = performance.now();
    const elapsedMs = (): number => performance.now() - startMs;
    const sample = (): void =>
      onSample?.({ atMs: elapsedMs(), link: emulator.stats().forward, session: stream.stats?.() });
    const sampler = setInterval(sample, SAMPLE_MS);
    await sleep(warmupMs);
    meter.restart();
    const before = { ...emulator.stats().forward, ...stream.packets() };
    await sleep(durationMs - warmupMs);
    const after = { ...emulator.stats().forward, ...stream.packets() };
    clearInterval(sampler);
    stream.stop();

    const change = (key: 'sentBytes' | 'capacityBytes' | 'lost' | 'arrived'): number => after[key] - before[key];
    return {
      ...meter.read(),
      utilization: change('sentBytes') / change('capacityBytes'),
      packetLossRate: change('lost') / (change('lost') + change('arrived')),
    };
  } finally {
    await server.close();
    await emulator.close();
  }
}
