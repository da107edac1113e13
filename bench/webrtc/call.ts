// One call: a new browser, the page that makes the call, the emulated link, and Paceline's relay.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { type Channel, createSession } from 'paceline';
import { type Emulator, emulateLink, listen, type Server } from 'paceline/node';
import type { LinkSpec } from 'paceline/sim';
import { type BrowserName, withBrowser } from '../support/browsers.js';
import { fixedRate } from '../support/fixed-rate.js';
import { type CallRecord, MAX_BITRATE, type Plan, type Ports } from './plan.js';

export interface CallOptions {
  readonly plan: Plan;
  readonly browser: BrowserName;
  readonly link: LinkSpec;
  readonly seed: number;
  /** Raw I420 pictures. Empty for the made-up source. */
  readonly clip: Uint8Array;
}

/** Beyond the call itself. */
const PATIENCE_MS = 60_000;
const VIDEO_CHANNEL = 1;

async function bundlePage(): Promise<string> {
  const entryPoints = [fileURLToPath(new URL('page/main.ts', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return outputFiles[0]?.text ?? '';
}

/** A browser cannot listen for WebTransport, so both ends connect to this, which hands each message to the other. */
function startRelay(): Promise<Server> {
  const channels: Channel[] = [];
  return listen({
    stack: 'rwebtransport',
    onConnection(transport): void {
      const session = createSession({ transport, controller: fixedRate(10 * MAX_BITRATE) });
      const channel = session.channel(VIDEO_CHANNEL, { repair: 'retransmit', maxAgeMs: 1000 });
      channel.on('message', (message) => channels.find((other) => other !== channel)?.send(message));
      channels.push(channel);
    },
  });
}

export async function runCall({ plan, browser, link, seed, clip }: CallOptions): Promise<CallRecord> {
  const page = `<!doctype html><script type="module">${await bundlePage()}</script>`;
  const relay = plan.system === 'paceline' ? await startRelay() : undefined;
  let emulator: Emulator | undefined;
  const site = createServer();

  /** Either system shakes hands over a clean link. The real one's times count from the first picture. */
  async function openLink(peerPort: number): Promise<Ports> {
    const clean = { bitrate: '10Mbps', delay: link.delay ?? '20ms' };
    emulator = await emulateLink({ targetPort: relay?.port ?? peerPort, link: clean, seed });
    return { linkPort: emulator.port, relayPort: relay?.port, certificateHash: relay?.certificateHash };
  }

  const record = new Promise<CallRecord>((resolve, reject) => {
    setTimeout(reject, plan.settleMs + plan.durationMs + PATIENCE_MS, new Error('the page gave no result')).unref();
    async function answer(path: string | undefined, body: unknown): Promise<unknown> {
      if (path === '/plan') return plan;
      if (path === '/link') return openLink(body as number);
      if (path === '/start') emulator?.update(link);
      if (path === '/record') resolve(body as CallRecord);
      if (path === '/failure') reject(new Error(`${plan.system} in ${browser}: ${body}`));
      return null;
    }
    site.on('request', (request, response) => {
      if (request.url === '/clip') response.end(clip);
      else if (request.method === 'GET') response.setHeader('content-type', 'text/html').end(page);
      else {
        const reply = json(request).then((body) => answer(request.url, body));
        reply.then((value) => response.end(JSON.stringify(value)), reject);
      }
    });
  });

  try {
    await once(site.listen(0, '127.0.0.1'), 'listening');
    return await withBrowser(browser, `http://127.0.0.1:${(site.address() as AddressInfo).port}/`, record);
  } finally {
    site.close().closeAllConnections();
    await Promise.all([relay?.close(), emulator?.close()]);
  }
}
