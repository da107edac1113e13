import type { Endpoint, LinkSettings, LinkState } from '../api.js';

async function ask<Answer>(path: string, init?: RequestInit): Promise<Answer> {
  const response = await fetch(path, init);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

export const getEndpoint = (): Promise<Endpoint> => ask('/api/endpoint');

export const getLink = (): Promise<LinkState> => ask('/api/link');

export const putLink = (settings: LinkSettings): Promise<LinkState> =>
  ask('/api/link', { method: 'PUT', body: JSON.stringify(settings) });
