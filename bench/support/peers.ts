// The receiving ends of bench/sessions.ts.
import { parentPort, workerData } from 'node:worker_threads';
import { createSession, glide } from 'paceline';
import { sharedTransports } from './shared-wire.js';

for (const transport of sharedTransports(...(workerData as Parameters<typeof sharedTransports>))) {
  createSession({ transport, controller: glide() }).on('message', () => {});
}
parentPort?.postMessage('ready');
