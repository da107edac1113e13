// Streams 30 frames a second to every client, each as large as that client's path allows.
// In a clone, after npm run build:
//   node scripts/node24.mjs --import tsx examples/minimal/server.ts [PORT]
import { createSession, glide } from 'paceline';
import { listen } from 'paceline/node';

const server = await listen({
  port: Number(process.argv[2] ?? 4433),
  onConnection(transport): void {
    const session = createSession({ transport, controller: glide(), maxBitrate: 8_000_000 });
    const camera = setInterval(() => {
      const frame = new Uint8Array(Math.ceil(session.targetBitrate / 8 / 30)); // Your encoder goes here.
      session.send(frame, { maxAgeMs: 200 });
    }, 1000 / 30);
    session.on('close', (error) => {
      clearInterval(camera);
      console.log(`A client left after ${session.stats().messages.delivered} frames`, error?.message ?? '');
    });
  },
});

console.log(`Serving over ${server.protocol}. Run client.ts with: ${server.url} ${server.certificateHash}`);
process.once('SIGINT', () => server.close());
