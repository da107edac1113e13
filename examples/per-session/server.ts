// One broadcast in three renditions. Each viewer has a controller of its own, and gets the rendition that its own
// path carries: a slow viewer holds nobody back. The URL may name the controller, as in /?controller=tfwc.
//   node scripts/node24.mjs --import tsx examples/per-session/server.ts [PORT]
// examples/minimal/client.ts will do for a viewer.
import { type ControllerFactory, createSession, glide, tear, tfrc, tfwc } from 'paceline';
import { createEncoderPolicy, type Rung } from 'paceline/media';
import { listen } from 'paceline/node';

const FRAMERATE = 30;
/** A factory holds no state: it makes a new controller for each session that is given it. */
const CONTROLLERS: readonly ControllerFactory[] = [glide(), tfwc(), tfrc(), tear()];
const RENDITIONS = [
  { name: '180p', minBitrate: 200_000 },
  { name: '360p', minBitrate: 500_000 },
  { name: '720p', minBitrate: 1_200_000 },
];

/** Your encoders go here. Real ones need a key frame wherever a viewer joins, skips or changes rendition. */
const latestFrameOf = (rendition: Rung): Uint8Array => new Uint8Array(Math.floor(rendition.minBitrate / 8 / FRAMERATE));

const viewers = new Set<() => void>();
let viewersSoFar = 0;

const server = await listen({
  port: Number(process.argv[2] ?? 4433),
  // What this throws closes the one client, and goes to onError.
  onConnection(transport, { path }): void {
    const wanted = new URL(path, 'https://server').searchParams.get('controller') ?? 'glide';
    const controller = CONTROLLERS.find(({ name }) => name === wanted);
    if (!controller) throw new Error(`there is no controller called ${JSON.stringify(wanted)}`);
    const label = `Viewer ${++viewersSoFar} (${controller.name})`;
    const session = createSession({ transport, controller, repair: 'auto', maxBitrate: 4_000_000 });
    const policy = createEncoderPolicy({ ladder: RENDITIONS });
    let current: Rung | undefined;

    function sendFrame(): void {
      const rung = policy.onCapture(session, performance.now())?.rung;
      if (!rung) return;
      if (rung !== current) console.log(`${label} gets ${rung.name}`);
      current = rung;
      session.send(latestFrameOf(rung), { maxAgeMs: 400 });
    }

    viewers.add(sendFrame);
    session.on('close', (error) => {
      viewers.delete(sendFrame);
      console.log(`${label} left${error ? `: ${error.message}` : ''}`);
    });
  },
  onError: (error): void => console.log(`Refused a viewer: ${error.message}`),
});

const broadcast = setInterval(() => {
  for (const sendFrame of viewers) sendFrame();
}, 1000 / FRAMERATE);

console.log(`Serving over ${server.protocol}. Run a viewer with: ${server.url} ${server.certificateHash}`);
process.once('SIGINT', () => {
  clearInterval(broadcast);
  server.close();
});
