import { expect, test } from 'vitest';
import { answerClockQuery, SourceClock } from './source-clock.js';

function channel(queuedBytes = 0) {
  const sent = [];
  return { sent, queuedBytes, send: (bytes) => sent.push(bytes) };
}

/** The source's clock is 5,000 ms ahead. */
function exchange(clock, atMs, outMs, backMs) {
  const [asker, source] = [channel(), channel()];
  clock.askIfDue(asker, atMs);
  answerClockQuery(source, asker.sent[0], atMs + outMs + 5000);
  clock.onMessage(source.sent[0], atMs + outMs + backMs);
  return [asker.sent[0], source.sent[0]];
}

test('the bytes on the wire', () => {
  const hex = exchange(new SourceClock(), 1000, 20, 20).map((bytes) => Buffer.from(bytes).toString('hex'));
  expect(hex).toEqual(['15408f400000000000', '16408f40000000000040b7840000000000']);
});

test('goes by the answer that met the least queue', () => {
  const clock = new SourceClock();
  for (const [index, backMs] of [200, 20, 90].entries()) exchange(clock, 1000 * index, 20, backMs);
  expect(clock.read(9000)).toBe(14_000);
});

test("takes no answer to another's query", () => {
  const clock = new SourceClock();
  clock.askIfDue(channel(), 777);
  clock.onMessage(exchange(new SourceClock(), 800, 20, 20)[1], 840);
  expect(clock.read(900)).toBeUndefined();
});

test('asks seldom of a sender that does not answer', () => {
  const [clock, asker] = [new SourceClock(), channel()];
  for (let nowMs = 0; nowMs < 60_000; nowMs += 100) clock.askIfDue(asker, nowMs);
  expect(asker.sent).toHaveLength(9);
});

test('adds no answer to a backlog', () => {
  const source = channel(100_000);
  answerClockQuery(source, exchange(new SourceClock(), 0, 1, 1)[0], 0);
  expect(source.sent).toEqual([]);
});
