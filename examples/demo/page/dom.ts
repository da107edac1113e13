export const byId = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

export const contextOf = (id: string): CanvasRenderingContext2D =>
  byId<HTMLCanvasElement>(id).getContext('2d', { alpha: false }) as CanvasRenderingContext2D;

export function showStatus(state: 'waiting' | 'live' | 'failed', text: string): void {
  byId('status').dataset.state = state;
  byId('status').textContent = text;
}

let hideNotice: ReturnType<typeof setTimeout> | undefined;

export function showNotice(error: unknown): void {
  const notice = byId('notice');
  notice.textContent = error instanceof Error ? error.message : String(error);
  notice.hidden = false;
  clearTimeout(hideNotice);
  hideNotice = setTimeout(() => notice.toggleAttribute('hidden', true), 8000);
}

export function saveFile(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
