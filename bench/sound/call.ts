// One call: a new browser, the broadcast, and an emulated link on each side of it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createSession, glide } from 'paceline';
import { type Broadcast, createBroadcast } from 'paceline/media';
import { emulateLink, listen } from 'paceline/node';
import type { LinkSpec } from 'paceline/sim';
import { type BrowserName, withBrowser } from '../support/browsers.js';
import type { CallRecord, Plan } from './plan.js';

export interface CallOptions extends Pick<Plan, 'warmupMs' | 'durationMs'> {
  readonly browser: BrowserName;
  /** The publisher's way to the relay, and the relay's way to the viewer. */
  readonly up: LinkSpec;
  readonly down: LinkSpec;
  readonly seed: number;
}

export const CLEAR_LINK: LinkSpec = { bitrate: '20Mbps', delay: '5ms' };
/** Beyond the call itself. */
const PATIENCE_MS = 60_000;

export async function runCall({ browser, up, down, seed, ...times }: CallOptions): Promise<CallRecord> {
  const entryPoints = [fileURLToPath(new URL('page/main.ts', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  let broadcast: Broadcast | undefined;
  const relay = await listen({
    stack: 'rwebtransport',
    onConnection(transport, { path }): void {
      const session = createSession({ transport, controller: glide() });
      if (path === '/publish') broadcast = createBroadcast({ session });
      else broadcast?.add(session);
    },
  });
  const uplink = await emulateLink({ targetPort: relay.port, link: CLEAR_LINK, seed });
  const downlink = await emulateLink({ targetPort: relay.port, link: CLEAR_LINK, seed: seed + 1, sender: 'server' });
  const plan: Plan = {
    ...times,
    publishUrl: `https://127.0.0.1:${uplink.port}/publish`,
    watchUrl: `https://127.0.0.1:${downlink.port}/watch`,
    certificateHash: relay.certificateHash,
  };

  const site = createServer();
  const record = new Promise<CallRecord>((resolve, reject) => {
    setTimeout(reject, plan.warmupMs + plan.durationMs + PATIENCE_MS, new Error('the page gave no result')).unref();
    site.on('request', async (request, response) => {
      if (request.method === 'GET') {
        response.setHeader('content-type', 'text/html');
        response.end(`<!doctype html><script type="module">${outputFiles[0]?.text}</script>`);
        return;
      }
      const body = await json(request).catch(reject);
      if (request.url === '/record') resolve(body as CallRecord);
      if (request.url === '/failure') reject(new Error(`in ${browser}: ${body}`));
      if (request.url === '/start') {
        uplink.update(up);
        downlink.update(down);
      }
      response.end(JSON.stringify(plan));
    });
  });

  try {
    await once(site.listen(0, '127.0.0.1'), 'listening');
    return await withBrowser(browser, `http://127.0.0.1:${(site.address() as AddressInfo).port}/`, record);
  } finally {
    site.close().closeAllConnections();
    await Promise.all([relay.close(), uplink.close(), downlink.close()]);
  }
}
