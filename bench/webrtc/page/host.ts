/** Asks the process that serves this page. */
export async function ask<Answer>(path: string, body: unknown = null): Promise<Answer> {
  const response = await fetch(path, { method: 'POST', body: JSON.stringify(body) });
  return response.json();
}

export const fail = (error: unknown): Promise<void> => ask('/failure', String(error));
