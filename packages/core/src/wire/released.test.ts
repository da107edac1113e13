// Today's session against datagrams that release 7d63060 sent, each recorded as "arrival in ms, bytes in hex". Both
// ends were that release, 20 ms apart, with 128-byte datagrams and a `random` that always gave 0.5.
import { expect, test } from 'vitest';
import { fixed, message, pair } from '../testing/pair.js';
import recorded from '../testing/released-datagrams.json';
import { decode } from './decode.js';

const counting = {
  name: 'count',
  create() {
    let packets = 0;
    return { onPacket: () => packets++, report: () => [packets] };
  },
};
const NONE_DISCARDED = { malformed: 0, unsupported: 0, duplicate: 0, overLimit: 0 };

function against(lines, controller = fixed()) {
  const { time, a, forward, errors } = pair({ controller, random: () => 0.5, receiverHalves: [counting] });
  Object.assign(forward, { maxDatagramSize: 128, route: () => [] });
  for (const [atMs, hex] of lines.map((line) => line.split(' '))) {
    time.at(Number(atMs), () => forward.listener.onDatagram(Uint8Array.from(Buffer.from(hex, 'hex'))));
  }
  return { time, session: a, errors, replies: () => forward.sent.map(({ datagram }) => decode(datagram)) };
}

test('it takes whole, resent and rebuilt messages from a released sender, runs its receiver half, and hears its close', () => {
  const { time, session, errors, replies } = against(recorded.sender);
  const received = [];
  session.on('message', (data, channelId) => received.push([channelId, data]));
  time.run(1000);
  expect(received).toEqual([
    [0, message(0, 20)],
    [1, message(1, 250)],
    [1, message(2, 20)],
    [2, message(3, 230)],
  ]);
  expect(replies()).toContainEqual({ kind: 'answer', epoch: 0, accepted: true });
  expect(replies().at(-1)).toMatchObject({ highest: 0x80000c, receiverHalf: { epoch: 0, values: [6] } });
  expect([session.closed, errors, session.stats().discarded]).toEqual([true, [], NONE_DISCARDED]);
});

test('it learns fates, the RTT and the figures of its receiver half from a released receiver', () => {
  const reports = [];
  const controller = fixed({ onReport: (values) => reports.push(values) });
  const { time, session, errors } = against(recorded.receiver, {
    ...controller,
    receiver: { half: counting, settings: [] },
  });
  const sent = [20, 250, 30, 40, 50, 60].map((bytes, id) => session.send(message(id, bytes)));
  time.at(200, () => sent.push(session.send(message(6, 70))));
  time.run(1000);
  expect(sent.map(({ fate }) => fate)).toEqual(sent.map((_, id) => (id === 2 ? 'lost' : 'delivered')));
  expect(session.stats()).toMatchObject({ rttMs: 40, receiverHalf: 'peer', discarded: NONE_DISCARDED });
  expect([reports.at(-1), errors]).toEqual([[1], []]);
});
