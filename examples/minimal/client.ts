// Takes 60 frames from server.ts, which prints the two arguments.
// In a clone, after npm run build:
//   node scripts/node24.mjs --import tsx examples/minimal/client.ts URL HASH
import { createSession, glide } from 'paceline';
import { connect } from 'paceline/node';

const [url = 'https://127.0.0.1:4433/', certificateHash] = process.argv.slice(2);
const session = createSession({ transport: await connect(url, { certificateHash }), controller: glide() });

let frames = 0;
session.on('message', (frame) => {
  frames++; // Your decoder goes here.
  if (frames % 15 === 0) console.log(`Frame ${frames} has ${frame.length} bytes`);
  if (frames === 60) session.close();
});
session.on('error', (error) => console.error(error.message));
