// One broadcast in three renditions. Each viewer has a controller of its own, and gets the rendition that its own
// path carries: a slow viewer holds nobody back. The URL may name the controller, as in /?controller=tfwc.
// In a clone, after npm run build:
//   node scripts/node24.mjs --import tsx examples/per-session/server.ts [PORT]
// examples/minimal/client.ts will do for a viewer.
import { systemClock } from 'paceline';
import { listen } from 'paceline/node';
import { startShow } from './show.js';

const show = startShow(systemClock, console.log);
const server = await listen({
  port: Number(process.argv[2] ?? 4433),
  // What this throws closes the one client, and goes to onError.
  onConnection(transport, { path }): void {
    show.admit(transport, new URL(path, 'https://server').searchParams.get('controller') ?? 'glide');
  },
  onError: (error): void => console.log(`Refused a viewer: ${error.message}`),
});

console.log(`Serving over ${server.protocol}. Run a viewer with: ${server.url} ${server.certificateHash}`);
process.once('SIGINT', () => {
  show.close();
  server.close();
});
