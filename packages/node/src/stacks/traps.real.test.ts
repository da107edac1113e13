// What the stacks' sources do that their documents do not say.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { connect } from '../connect.js';
import { closedAfterTest } from '../testing/udp.js';
import * as choose from './choose.js';
import { http3StackOf } from './fails-components.js';
import { rwebtransportTrust } from './rwebtransport.js';

/** Binds as the HTTP/3 addon does. The addon itself downloads its binary, so the tests do without it. */
class Http3Server {
  transportInt = {};

  constructor({ host, port, quicheNodeSocketOptions }) {
    this.socket = createSocket({ type: 'udp4', reuseAddr: true, ...quicheNodeSocketOptions }).bind(port, host);
    this.ready = once(this.socket, 'listening');
    this.ready.catch(() => this.stopServer());
  }

  createTransportInt() {}
  setRequestCallback() {}
  startServer() {}
  sessionStream = () => [];
  address = () => this.socket.address();
  stopServer = () => this.socket.close();
}

/** Makes `connect` take this stack, whose connections fail at once. Gives the options that each was opened with. */
function useStack(overrides = {}) {
  const opened = [];
  function WebTransport(_, options) {
    opened.push(options);
    const failed = Promise.reject(new Error('refused'));
    const datagrams = { readable: new ReadableStream(), writable: new WritableStream() };
    return { ready: failed, closed: failed, datagrams, close() {} };
  }
  vi.spyOn(choose, 'chooseStack').mockResolvedValue({ ...http3StackOf({ WebTransport }), ...overrides });
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => vi.restoreAllMocks());
  return { opened, warn };
}

describe('fails-components', () => {
  it('lets no second server bind the port', async () => {
    const serve = (port) => http3StackOf({ Http3Server }).serve({ address: '127.0.0.1', port, certificate: {} });
    const { port } = closedAfterTest(await serve(0));
    await expect(serve(port)).rejects.toThrow('EADDRINUSE');
  });

  it("waits for all of timeoutMs, past the library's own 8 s", async () => {
    const sockets = [];
    const mute = closedAfterTest(createServer((socket) => sockets.push(socket)).listen(0, '127.0.0.1'));
    await once(mute, 'listening');
    await choose.chooseStack('http2');
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => [vi.useRealTimers(), sockets.map((socket) => socket.destroy())]);
    const failed = vi.fn();
    const options = { stack: 'http2', certificateHash: '0'.repeat(64), timeoutMs: 20_000 };
    connect(`https://127.0.0.1:${mute.address().port}/`, options).catch(failed);
    await once(mute, 'connection');
    await vi.advanceTimersByTimeAsync(19_999);
    expect(failed).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(failed.mock.lastCall[0].message).toContain('no answer in 20000 ms');
  });

  it('is given that time over HTTP/3 too, and is warned of, once, when it must judge a certificate', async () => {
    const { opened, warn } = useStack();
    const url = 'https://video.example.com/';
    await expect(connect(url, { certificateHash: '0'.repeat(64), timeoutMs: 20_000 })).rejects.toThrow('refused');
    expect(Math.min(opened[0].quicConnectTimeout, opened[0].webTransportConnectTimeout)).toBeGreaterThan(20_000);
    expect(warn).not.toHaveBeenCalled();
    for (const _ of [1, 2]) await expect(connect(url)).rejects.toThrow("an authority in Node's list");
    expect(warn.mock.calls).toEqual([[expect.stringContaining('unfit for production'), { code: 'PACELINE_TRUST' }]]);
  });
});

describe('rwebtransport', () => {
  it.each(['192.0.2.1', '[2001:db8::1]'])('is not left to judge the certificate of %s', async (address) => {
    const { opened } = useStack({ trust: rwebtransportTrust });
    await expect(connect(`https://${address}/`)).rejects.toThrow(/accepts any certificate.*certificateHash/);
    expect(opened).toEqual([]);
  });

  it('is warned of where it will find no authority', () => {
    const folder = mkdtempSync(join(tmpdir(), 'authorities-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const warningFor = (where) => rwebtransportTrust('video.example.com', where).warning;
    expect(warningFor(join(folder, 'absent'))).toContain('has none');
    writeFileSync(join(folder, 'ca-bundle.crt'), '');
    expect(warningFor(folder)).toContain('has none');
    writeFileSync(join(folder, '4042bcee.0'), '');
    expect(warningFor(folder)).toBeUndefined();
  });
});
