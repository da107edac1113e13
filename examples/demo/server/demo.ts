import type { AddressInfo } from 'node:net';
import { emulateLink, listen } from 'paceline/node';
import { DEFAULT_LINK, type Endpoint, type LinkState } from '../api.js';
import { readLinkSettings, toLinkSpec } from './link.js';
import { relay } from './relay.js';
import { serveSite } from './site.js';

/** Starts a WebTransport relay, an emulated link in front of it, and the page that uses both. */
export async function startDemo(port: number): Promise<{ url: string; close(): Promise<void> }> {
  let sessions = 0;
  const server = await listen({
    onConnection(transport): void {
      relay(transport).on('close', () => sessions--);
      sessions++;
    },
  });
  if (server.protocol !== 'http3') {
    await server.close();
    throw new Error('it needs HTTP/3, and so Node 24 and rwebtransport. "npm run demo" sees to both.');
  }

  let settings = DEFAULT_LINK;
  const link = await emulateLink({ targetPort: server.port, link: toLinkSpec(settings) });
  const linkState = (): LinkState => ({
    settings,
    atMs: performance.now(),
    capacityBytes: link.stats().forward.capacityBytes,
    sessions,
  });

  const site = await serveSite(port, {
    'GET /api/endpoint': (): Endpoint => ({
      url: `https://127.0.0.1:${link.port}/`,
      certificateHash: server.certificateHash,
    }),
    'GET /api/link': linkState,
    'PUT /api/link': (body: string): LinkState => {
      const next = readLinkSettings(body);
      link.update(toLinkSpec(next));
      settings = next;
      return linkState();
    },
  });

  return {
    url: `http://127.0.0.1:${(site.address() as AddressInfo).port}/`,
    async close(): Promise<void> {
      site.close().closeAllConnections();
      await server.close();
      await link.close();
    },
  };
}
