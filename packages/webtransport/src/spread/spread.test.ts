import { describe, expect, it } from 'vitest';
import { goodbye, packet, spreadCall } from '../testing/spread.js';
import { JOIN_MS } from './joins.js';
import { isProbe, MAX_CONNECTIONS, sealProbe } from './probe.js';

/** What 2 Mbit/s over 100 ms needs at 4% loss. A server's windows are smaller, and it takes all. */
const CLIENT_CONNECTIONS = 11;

function limitedCall(options = {}) {
  const call = spreadCall(options);
  call.run(1);
  call.limitWindow();
  return call;
}

function spread(options = {}) {
  const call = limitedCall(options);
  expect(call.run(4)).toBeGreaterThanOrEqual(8);
  call.links[0].holdMs = 0;
  call.run(4);
  return call;
}

const numbersOf = (datagrams) => datagrams.map(({ buffer }) => new DataView(buffer).getUint32(4));

describe.each(['client', 'server'])('when the %s sends', (sender) => {
  const receiver = sender === 'client' ? 'server' : 'client';

  it('deals evenly within seconds of the window becoming the limit, and shows the session no probe', () => {
    const { links, arrived } = spread({ sender });
    const counts = links.map(({ data }) => data.length);
    expect(counts).toHaveLength(sender === 'client' ? CLIENT_CONNECTIONS : MAX_CONNECTIONS);
    expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(sender === 'client' ? 1 : 2);
    expect([...arrived.client, ...arrived.server].filter(isProbe)).toEqual([]);
  });

  it('says at the sending end alone that the window is the limit, until it no longer is', () => {
    const call = limitedCall({ sender, onOpen: ({ joinPath }) => joinPath.includes('/1/') });
    call.run(3);
    expect([call[sender].isWindowLimited, call[receiver].isWindowLimited]).toEqual([true, false]);
    call.links[0].holdMs = 0;
    call.run(4);
    expect(call[sender].isWindowLimited).toBe(false);
  });

  it('tells the session not to wait long for a late datagram, but only once it is spread', () => {
    expect(limitedCall({ sender })[sender].maxReorderMs).toBeUndefined();
    expect(spread({ sender })[sender].maxReorderMs).toBe(6);
  });

  it('keeps the order of the data', () => {
    const call = spread({ sender });
    call.run(1);
    call.arrived[receiver].length = 0;
    call.run(2);
    const numbers = numbersOf(call.arrived[receiver]);
    expect(numbers.length).toBeGreaterThan(470);
    expect(numbers).toEqual(numbers.toSorted((a, b) => a - b));
  });

  it('stops using connections that die in silence, though all but the first do', () => {
    const call = spread({ sender });
    for (const link of call.links.slice(1)) link.isDead = true;
    expect(call.run(4)).toBe(1);
    expect(call.closes).toEqual([]);
  });
});

describe('one connection carries everything', () => {
  it('and is the only one, on a path that loses nothing', () => {
    const call = spreadCall();
    call.path.queueMs = () => call.clock.now() % 100;
    call.run(10);
    expect(call.links).toHaveLength(1);
  });

  it('while loss does not make QUIC hold anything back', () => {
    const call = spreadCall();
    call.limitWindow(0);
    expect([call.run(10), call.links.length]).toEqual([1, 2]);
  });

  it.each([
    ['stands', () => 60],
    ['is there at every loss', (nowMs) => 18 + (nowMs % 7)],
  ])('when a queue on the path %s', (_, queueMs) => {
    const call = spreadCall();
    call.run(1);
    call.path.queueMs = () => queueMs(call.clock.now());
    call.run(1);
    call.limitWindow();
    expect([call.run(10), call.client.isWindowLimited]).toEqual([1, false]);
  });

  it('when a router gives it a short queue of its own, and drops from that', () => {
    const call = spreadCall();
    call.run(1);
    call.links[0].holdMs = 20;
    call.run(1);
    call.limitWindow(20);
    expect(call.run(10)).toBe(1);
  });

  it('again, soon after a queue builds on the path', () => {
    const call = spread();
    call.path.queueMs = () => 60;
    expect(call.run(14)).toBe(1);
  });

  it('again, and the others close, when the loss has ended', () => {
    const call = spread();
    call.path.loseEvery = Infinity;
    expect([call.run(42), call.openLinks().length]).toEqual([1, 1]);
  });

  it('when the others take a longer route', () => {
    const call = limitedCall({ onOpen: (link) => Object.assign(link, { routeMs: 25 }) });
    expect(call.run(8)).toBe(1);
  });

  it('for a client that cannot spread, which is offered it a few times only', () => {
    const call = limitedCall({ clientSpreads: false });
    call.run(20);
    expect([call.arrived.client.filter(isProbe).length, call.host.joins.size]).toEqual([6, 0]);
  });

  it('for datagrams that are no session, which are never probed', () => {
    const call = limitedCall({ make: (_, bytes = 1000) => new Uint8Array(bytes).fill(0x14, 0, 1).fill(16, 1, 2) });
    call.run(5);
    expect(call.links[0].probes).toBe(0);
    expect(call.arrived.server.length).toBeGreaterThan(1350);
  });

  it('when joins reach another server: they are closed, and tried ever more rarely', () => {
    const call = limitedCall({ onOpen: () => false });
    expect(call.run(100)).toBe(1);
    const [first, second, third, ...more] = call.links.slice(1).map(({ openedAtMs }) => openedAtMs);
    expect(third - second).toBeGreaterThan(second - first + 5000);
    expect(more.length).toBeLessThanOrEqual(1);
    expect(call.links.slice(1, 4).map(({ isClosed, data }) => isClosed && data.length)).toEqual([0, 0, 0]);
  });

  it('when the stack will open no more', () => {
    const call = limitedCall({ onOpen: () => expect.unreachable() });
    expect([call.run(3), call.closes]).toEqual([1, []]);
  });
});

describe('a join', () => {
  it('has a secret of its own, good once', () => {
    const { links, host } = spread();
    expect(new Set(links.slice(1).map(({ joinPath }) => joinPath)).size).toBe(CLIENT_CONNECTIONS - 1);
    expect(host.joins.size).toBe(0);
  });

  it('is refused when it comes late', () => {
    const call = limitedCall({ onOpen: () => false });
    call.run(2);
    const [join] = call.host.joins.values();
    call.clock.advance(JOIN_MS);
    expect(call.host.joins.size).toBe(0);
    let isClosed = false;
    join({ close: () => (isClosed = true) });
    expect(isClosed).toBe(true);
  });

  it('that an outage kept from coming is asked for again as soon as that ends', () => {
    let isOutage = true;
    const call = limitedCall({ onOpen: () => !isOutage });
    while (call.host.joins.size === 0) call.run(0.02);
    call.links[0].isDead = true;
    call.run(12);
    isOutage = call.links[0].isDead = false;
    expect(call.run(8)).toBeGreaterThan(1);
  });

  it('is ordered only over the first connection', () => {
    const call = spreadCall();
    call.limitWindow(0);
    call.run(3);
    call.links[1].client.listener.onDatagram(sealProbe(Uint8Array.of(0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 0, 1)));
    expect(call.links).toHaveLength(2);
  });
});

describe('a connection among several', () => {
  it('is left to drain while it is backed up', () => {
    const call = spread();
    call.links[3].holdMs = 100;
    expect([call.run(2), call.links[3].data.length]).toEqual([CLIENT_CONNECTIONS - 1, 0]);
    call.links[3].holdMs = 0;
    call.run(2);
    expect(call.links[3].data.length).toBeGreaterThan(0);
  });

  it('loses its turn when it closes, or is too narrow for the datagram', () => {
    const call = spread();
    call.links[2].server.close();
    call.links[5].client.maxDatagramSize = 900;
    expect([call.run(1), call.closes]).toEqual([CLIENT_CONNECTIONS - 2, []]);
  });

  it('carries no goodbye unless it is the first', () => {
    const call = spread();
    call.links[0].data = [];
    for (let turn = 0; turn < MAX_CONNECTIONS; turn++) for (const one of [packet(0), goodbye()]) call.client.send(one);
    expect(call.links[0].data.filter(({ length }) => length === 4)).toHaveLength(MAX_CONNECTIONS);
  });
});

it.each([
  ['client', 'server'],
  ['server', 'client'],
])('when the %s closes, the %s hears once, and nothing is left open or running', (closer, peer) => {
  const call = spread();
  call[closer].close();
  call.clock.advance(200);
  const probes = call.links.map((link) => link.probes);
  for (const link of call.links) expect(link.isClosed).toBe(true);
  for (const link of call.links) link.isClosed = false;
  call.clock.advance(5000);
  expect([call.closes, call.links.map((link) => link.probes)]).toEqual([[peer], probes]);
});
