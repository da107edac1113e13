// Stories of a server and its clients on a real stack, each for a process of its own, which must then exit unaided.
//   node --import tsx stories.ts STACK STORY
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSession, tfrc, tfwc } from 'paceline';
import { encodeControl } from '../../../core/src/wire/control.js';
import { connect, emulateLink, listen } from '../index.js';

/** Far longer than closing takes, and far shorter than QUIC's idle timeout of 30 s. */
const EXIT_MS = 10_000;

const [stack, story, ...rest] = process.argv.slice(2);

/** Sends 2 Mbit/s whatever is lost, with little more in flight than that needs. */
const steady = {
  name: 'steady',
  create: () => ({
    windowBytes: 25_000,
    pacingBitrate: 2e6,
    targetBitrate: 2e6,
    feedbackIntervalMs: 10,
    onFeedback() {},
  }),
};

const next = (session, event) => new Promise((resolve) => session.once(event, resolve));
const open = (transport, options = {}) =>
  createSession({ transport, controller: tfwc(), repair: 'reliable', ...options });
const dial = ({ url, certificateHash }, options = {}) => connect(url, { certificateHash, stack, ...options });

/** Sends back every message. `accepted()` gives the next client's session, its request and its transport. */
async function echoServer(listenOptions = {}, sessionOptions = () => ({})) {
  const events = new EventEmitter();
  const server = await listen({
    stack,
    onConnection(transport, request) {
      if (request.path === '/refused') throw new Error('no room');
      const session = open(transport, sessionOptions(request));
      session.on('message', (message) => session.send(message));
      events.emit('client', { session, request, transport, closed: next(session, 'close') });
    },
    ...listenOptions,
  });
  return { ...server, accepted: async () => (await once(events, 'client'))[0] };
}

async function join(server, url = server.url) {
  const [far, transport] = await Promise.all([server.accepted(), dial({ ...server, url })]);
  return { far, transport, near: open(transport) };
}

async function assertEcho(session, bytes) {
  const message = randomBytes(bytes);
  session.send(message);
  assert(message.equals(await next(session, 'message')), `${bytes} bytes came back changed`);
}

const stories = {
  async exchange() {
    const server = await echoServer({ host: 'localhost' });
    const { near, far, transport } = await join(server, `${server.url}room/7?token=x`);
    for (const each of [transport, far.transport]) each.send(encodeControl({ kind: 'sharing', isAnswer: false }));
    assert.deepEqual([far.request.path, far.request.remoteAddress], ['/room/7?token=x', '127.0.0.1']);
    for (const bytes of [0, near.maxUnfragmentedBytes, near.maxUnfragmentedBytes + 1]) await assertEcho(near, bytes);
    near.setController(tfrc());
    await assertEcho(near, 50_000);
    for (const each of [near, far.session]) assert.equal(each.stats().discarded.unsupported, 0, 'no shared parity');
    near.close();
    assert.equal(await far.closed, undefined);

    const staying = await join(server);
    const closed = next(staying.near, 'close');
    await server.close();
    assert.deepEqual([await closed, await staying.far.closed], [undefined, undefined]);
    await (await echoServer({ port: server.port })).close();
  },

  async refusals() {
    const errors = [];
    const server = await echoServer({ onError: ({ message }) => errors.push(message) });
    await assert.rejects(echoServer({ port: server.port }), /Cannot listen on 127.0.0.1:\d+: .*in use/);
    await assert.rejects(dial({ ...server, certificateHash: '0'.repeat(64) }), /Cannot connect.*certificateHash/);
    await assert.rejects(dial({ url: server.url }), /Cannot connect.*an authority/);
    // The refusal may overtake the handshake.
    await dial({ ...server, url: `${server.url}refused` }).then(
      (transport) => next(open(transport), 'close'),
      (error) => assert.match(error.message, /Cannot connect/),
    );
    assert.deepEqual(errors, ['no room']);
    await assertEcho((await join(server)).near, 100);
    await server.close();
    await assert.rejects(dial(server, { timeoutMs: 200 }), /Cannot connect.*server is up/);
  },

  async vanishingClient() {
    const server = await echoServer({}, ({ path }) => (path === '/doomed' ? { idleTimeoutMs: 1000 } : {}));
    const bystander = await join(server);
    const client = fork(process.argv[1], [stack, 'suddenDeath', `${server.url}doomed`, server.certificateHash]);
    const [far, [, signal]] = await Promise.all([server.accepted(), once(client, 'exit')]);
    assert.equal(signal, 'SIGKILL');
    const error = await far.closed;
    // Over TCP the dead client's kernel speaks for it.
    if (server.protocol === 'http3') assert.equal(error?.code, 'idle');
    await assertEcho(bystander.near, 5000);
    await server.close();
  },

  async suddenDeath(url, certificateHash) {
    const session = open(await dial({ url, certificateHash }));
    await assertEcho(session, 100);
    session.send(new Uint8Array(100_000));
    process.kill(process.pid, 'SIGKILL');
  },

  /** The event that rwebtransport's thread sends at its idle timeout, without the wait of 30 s. */
  async quicTimeout() {
    const server = await echoServer();
    const { near, far } = await join(server);
    far.transport.webTransport.core.dispatch({ type: 'error', message: 'idle timeout' });
    assert.match((await far.closed).message, /transport failed: idle timeout/);
    near.close();
    await assertEcho((await join(server)).near, 100);
    await server.close();
  },

  async badLink() {
    const server = await echoServer();
    const link = { bitrate: '5Mbps', delay: '5ms' };
    const emulator = await emulateLink({ targetPort: server.port, link });
    const { near, far, transport } = await join(server, `https://127.0.0.1:${emulator.port}/`);
    emulator.update({ ...link, loss: { every: 10 } });
    await assertEcho(near, 50_000);
    for (const each of [near, far.session]) assert.equal(each.stats().discarded.unsupported, 0, 'no shared parity');
    assert(near.stats().repairBytesSent > 0 && near.stats().minRttMs >= 10);

    // The way out dies. Once QUIC finds its window full no goodbye leaves, and still nothing may linger.
    emulator.update({ ...link, bitrate: '0bps', reverse: link });
    for (let sent = 0; sent < 500; sent++) if (!transport.send(new Uint8Array(1000))) await sleep(1);
    await sleep(200);
    far.transport.send(Uint8Array.of(0));
    await sleep(50);
    near.close();
    await Promise.all([server.close(), emulator.close()]);
  },

  /** Random loss on a long path, with the data going the way that `sender` says. */
  async spreads(sender) {
    const requests = [];
    const accepted = Promise.withResolvers();
    const onConnection = (transport, { path }) => requests.push(path) && accepted.resolve(transport);
    const server = await listen({ stack, onConnection });
    const link = { bitrate: '20Mbps', delay: '25ms' };
    const emulator = await emulateLink({ targetPort: server.port, link, sender });
    const near = await dial({ ...server, url: `https://127.0.0.1:${emulator.port}/call?token=x` });
    const ends = [near, await accepted.promise].map((transport) => open(transport, { controller: steady }));
    const [from, to] = sender === 'client' ? ends : ends.toReversed();
    emulator.update({ ...link, loss: '8%' });

    const sent = Array.from({ length: 60 }, () => randomBytes(20_000));
    const received = [];
    to.on('message', (message) => received.push(Buffer.from(message)));
    for (const message of sent) from.send(message);
    while (received.length < sent.length) await next(to, 'message');
    assert.deepEqual(received, sent);
    const { clients } = emulator.stats();
    assert(clients >= 4 && clients <= 16, `${clients} connections`);

    // A join that was not asked for is closed, and the application never hears of it.
    const stray = await dial({ ...server, url: `${server.url}.paceline/1/1-2-3` }).catch(() => {});
    if (stray) await next(open(stray), 'close');
    assert.deepEqual(requests, ['/call?token=x']);

    emulator.update(link);
    const closed = next(to, 'close');
    from.close();
    assert.equal(await closed, undefined);
    await Promise.all([server.close(), emulator.close()]);
  },

  async defaultStack() {
    const server = await echoServer({ stack: undefined });
    const session = open(await dial(server, { stack: undefined }));
    await assertEcho(session, 100);
    console.log(server.protocol);
    await server.close();
  },
};

await stories[story](...rest);
setTimeout(() => assert.fail(`Node is kept alive by ${process.getActiveResourcesInfo()}`), EXIT_MS).unref();
