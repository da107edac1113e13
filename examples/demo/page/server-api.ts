import type { Settings, Status } from '../api.js';

async function ask(id: string, init?: RequestInit): Promise<Status> {
  const response = await fetch(`/api/member?id=${id}`, init);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

export const getStatus = (id: string): Promise<Status> => ask(id);

export const putSettings = (id: string, settings: Settings): Promise<Status> =>
  ask(id, { method: 'PUT', body: JSON.stringify(settings) });
