// A room for video calls over WebTransport, in which each window has an emulated link of its own.
//   npm run demo [-- --port 8080]
import { parseArgs } from 'node:util';
import { startDemo } from './server/demo.js';

try {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '0' } } });
  const port = Number(values.port);
  if (!/^\d+$/.test(values.port) || port > 65_535)
    throw new Error(`--port must be from 0 to 65535, got ${values.port}`);
  const demo = await startDemo(port);
  console.log(`Open ${demo.url} in Chrome, Edge or Firefox, in one window or several. Ctrl-C stops the server.`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => demo.close().finally(() => process.exit()));
} catch (error) {
  console.error(`The demo cannot start: ${(error as Error).message}`);
  process.exit(1);
}
