import type { AddressInfo } from 'node:net';
import { listen } from 'paceline/node';
import type { Status } from '../api.js';
import { readSettings } from './link.js';
import { Seats } from './seats.js';
import { serveSite } from './site.js';

/** Starts a WebTransport relay, and the page that calls through it. */
export async function startDemo(port: number): Promise<{ url: string; close(): Promise<void> }> {
  const server = await listen({
    onConnection: (transport, { path }): void => seats.connect(path.slice(1), transport),
  });
  const seats: Seats = new Seats(server);
  if (server.protocol !== 'http3') {
    await server.close();
    throw new Error('it needs HTTP/3, and so Node 24 and rwebtransport. "npm run demo" sees to both.');
  }

  const site = await serveSite(port, {
    'GET /api/member': (query): Promise<Status> => seats.status(query.get('id') ?? ''),
    'PUT /api/member': (query, body): Promise<Status> => seats.put(query.get('id') ?? '', readSettings(body)),
  });

  return {
    url: `http://127.0.0.1:${(site.address() as AddressInfo).port}/`,
    async close(): Promise<void> {
      site.close().closeAllConnections();
      await server.close();
    },
  };
}
