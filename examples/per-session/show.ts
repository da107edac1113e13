import {
  type Clock,
  type ControllerFactory,
  createSession,
  type DatagramTransport,
  gcc,
  glide,
  nada,
  scream,
  tear,
  tfrc,
  tfwc,
} from 'paceline';
import { createBroadcast } from 'paceline/media';
import { createNetwork, createTransportPair } from 'paceline/sim';
import { startCamera } from './camera.js';

/** A factory holds no state: it makes a new controller for each session that is given it. */
export const CONTROLLERS: readonly ControllerFactory[] = [glide(), gcc(), scream(), nada(), tfwc(), tfrc(), tear()];
const REPORT_INTERVAL_MS = 100;

export interface Show {
  /** Throws if there is no controller of that name. */
  admit(transport: DatagramTransport, controllerName: string): void;
  close(): void;
}

export function startShow(clock: Clock, log: (line: string) => void): Show {
  // A real publisher connects as the viewers do. This one is in the same process, at the end of a simulated link.
  const [near, far] = createTransportPair(createNetwork({ clock, link: { bitrate: '100Mbps', delay: '1ms' } }));
  const camera = createSession({ transport: near, controller: glide(), clock, startBitrate: 2_000_000 });
  const publisher = createSession({ transport: far, controller: glide(), clock });
  startCamera(camera, clock);
  const broadcast = createBroadcast({ session: publisher });
  let viewersSoFar = 0;

  function admit(transport: DatagramTransport, controllerName: string): void {
    const controller = CONTROLLERS.find(({ name }) => name === controllerName);
    if (!controller) throw new Error(`there is no controller called ${JSON.stringify(controllerName)}`);
    const label = `Viewer ${++viewersSoFar} (${controller.name})`;
    const session = createSession({ transport, controller, clock, maxBitrate: 4_000_000 });
    const viewer = broadcast.add(session);
    session.on('close', (error) => log(`${label} left${error ? `: ${error.message}` : ''}`));

    function report(reportedHeight: number): void {
      if (viewer.closed) return;
      const { height } = viewer.stats();
      if (height !== reportedHeight) log(`${label} gets ${height > 0 ? `${height}p` : 'no video'}`);
      clock.setTimer(REPORT_INTERVAL_MS, () => report(height));
    }
    report(0);
  }

  function close(): void {
    camera.close();
    publisher.close();
  }
  return { admit, close };
}
