import { CONTROL, seal } from '@paceline/core';
import { VirtualClock } from '@paceline/sim';
import { spreadClient } from '../spread/client.js';
import { isProbe } from '../spread/probe.js';
import { SpreadServer } from '../spread/server.js';

const ONE_WAY_MS = 50;

/** What a session would send: sealed, and numbered so that a test can tell what arrived. */
export function packet(number, bytes = 1000) {
  const datagram = new Uint8Array(bytes);
  new DataView(datagram.buffer).setUint32(4, number);
  return seal(datagram, 0, 0);
}

export const goodbye = () => seal(new Uint8Array(4), CONTROL, 0);

/** The two ends of a connection that keeps order. A test sets what happens to the datagrams that `sender` sends. */
function connection(clock, path, sender) {
  const link = { holdMs: 0, routeMs: 0, isDead: false, isClosed: false, data: [], probes: 0 };
  for (const [name, peer] of [
    ['client', 'server'],
    ['server', 'client'],
  ]) {
    let arrivesAtMs = 0;
    link[name] = {
      maxDatagramSize: 1200,
      send(datagram) {
        if (link.isClosed) return false;
        if (isProbe(datagram)) link.probes++;
        else if (name === sender) link.data.push(datagram);
        const isLost = name === sender && !isProbe(datagram) && ++path.sent % path.loseEvery === 0;
        if (isLost || link.isDead) return true;
        const waitMs = link.routeMs + (name === sender ? link.holdMs + path.queueMs() : 0);
        arrivesAtMs = Math.max(arrivesAtMs, clock.now() + ONE_WAY_MS + waitMs);
        clock.setTimer(arrivesAtMs - clock.now(), () => link.isClosed || link[peer].listener?.onDatagram(datagram));
        return true;
      },
      listen: (listener) => Object.assign(link[name], { listener }),
      close() {
        if (!link.isClosed) clock.setTimer(ONE_WAY_MS, () => link[peer].listener?.onClose());
        link.isClosed = true;
      },
    };
  }
  return link;
}

/** A client and a server, of which `sender` sends 2 Mbit/s over 100 ms and the other answers with small reports. */
export function spreadCall({ sender = 'client', clientSpreads = true, onOpen = (_) => true, make = packet } = {}) {
  const clock = new VirtualClock();
  const path = { loseEvery: Infinity, queueMs: () => 0, sent: 0 };
  const links = [connection(clock, path, sender)];
  let secrets = 0;
  const host = { clock, joins: new Map(), createSecret: () => Uint8Array.of(++secrets, 7) };

  function open(joinPath) {
    const link = Object.assign(connection(clock, path, sender), { joinPath, openedAtMs: clock.now() });
    links.push(link);
    if (onOpen(link)) clock.setTimer(6 * ONE_WAY_MS, () => host.joins.get(joinPath)?.(link.server));
    return link.client;
  }

  const ends = {
    client: clientSpreads ? spreadClient(links[0].client, open) : links[0].client,
    server: new SpreadServer(links[0].server, host),
  };
  const receiver = ends[sender === 'client' ? 'server' : 'client'];
  const arrived = { client: [], server: [] };
  const closes = [];
  for (const [name, end] of Object.entries(ends)) {
    end.listen({
      onDatagram: (datagram) => arrived[name].push(datagram),
      onWritable() {},
      onClose: () => closes.push(name),
    });
  }

  let number = 0;
  return {
    ...ends,
    clock,
    path,
    links,
    host,
    arrived,
    closes,
    openLinks: () => links.filter(({ isClosed }) => !isClosed),
    /** Gives how many connections carried the sender's data in the last second. */
    run(seconds) {
      for (let tick = 0; tick < 250 * seconds; tick++) {
        if (tick === 250 * (seconds - 1)) for (const link of links) link.data = [];
        ends[sender].send(make(number++));
        if (tick % 3 === 0) receiver.send(make(0, 30));
        clock.advance(4);
      }
      return links.filter(({ data }) => data.length > 0).length;
    },
    /** Random loss, after which the first connection holds datagrams back for this long. */
    limitWindow(holdMs = 20) {
      path.loseEvery = 25;
      clock.setTimer(200, () => Object.assign(links[0], { holdMs }));
    },
  };
}
