// The viewers of bench/broadcast.ts, over HTTP/3.
import { createSession, glide } from 'paceline';
import { connect } from 'paceline/node';

const [url = '', certificateHash, count] = process.argv.slice(2);
process.once('disconnect', () => process.exit());
for (let client = 0; client < Number(count); client++) {
  createSession({ transport: await connect(url, { certificateHash }), controller: glide() }).on('message', () => {});
}
process.send?.('ready');
