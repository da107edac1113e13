import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** By method and path. Each takes the request's query and body, and gives what to answer as JSON. */
export type Routes = Record<string, (query: URLSearchParams, body: string) => Promise<unknown>>;

interface Reply {
  status: number;
  type: string;
  body: string;
}

const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
const MAX_BODY_BYTES = 4096;

const refusal = (status: number, body: string): Reply => ({ status, type: 'text/plain', body });

async function bundlePage(): Promise<Map<string, Reply>> {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL('../page', import.meta.url)),
    entryPoints: ['index.html', 'main.ts', 'style.css'],
    loader: { '.html': 'copy' },
    bundle: true,
    format: 'esm',
    sourcemap: 'inline',
    outdir: 'unwritten',
    write: false,
  });
  return new Map(
    outputFiles.map(({ path, text }) => [
      `GET /${basename(path).replace('index.html', '')}`,
      { status: 200, type: TYPES[extname(path)] ?? 'text/plain', body: text },
    ]),
  );
}

/** Serves the page and `routes` on loopback, which browsers count as secure. */
export async function serveSite(port: number, routes: Routes): Promise<Server> {
  const files = await bundlePage();

  async function answer(request: IncomingMessage): Promise<Reply> {
    // Another site can reach loopback under a name of its own.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? '')) return refusal(403, 'Use 127.0.0.1');
    const [path, query] = (request.url ?? '').split('?');
    const key = `${request.method} ${path}`;
    const route = routes[key];
    if (!route) return files.get(key) ?? refusal(404, 'Not found');
    let body = '';
    for await (const chunk of request) {
      body += chunk;
      if (body.length > MAX_BODY_BYTES) return refusal(413, 'Too long');
    }
    return {
      status: 200,
      type: 'application/json',
      body: JSON.stringify(await route(new URLSearchParams(query), body)),
    };
  }

  const server = createServer(async (request, response) => {
    const { status, type, body } = await answer(request).catch((error) => refusal(400, error.message));
    response.writeHead(status, { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'no-store' }).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server;
}
