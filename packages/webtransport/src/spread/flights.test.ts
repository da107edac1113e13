import { expect, test } from 'vitest';
import { Flights } from './flights.js';

const SLOTS = [0, 2, 5];

/** Packets 0 to 5, of which slots 0, 2 and 5 have two each. */
function loaded() {
  const flights = new Flights();
  const slots = Array.from({ length: 6 }, (_, number) => {
    const slot = flights.idlest(SLOTS, 0);
    flights.onSent(slot, number, 1000, number);
    return slot;
  });
  return { flights, slots };
}

test('connections with equal loads take turns', () => {
  expect(loaded().slots).toEqual([2, 5, 0, 2, 5, 0]);
});

test('one whose packet is lost or held is passed over', () => {
  const { flights } = loaded();
  flights.onArrived([1, 2]);
  expect(flights.idlest(SLOTS, 0)).toBe(5);
});

test('a later arrival on the same connection frees what was lost before it', () => {
  const { flights } = loaded();
  flights.onArrived([0, 1, 5]);
  expect(flights.idlest(SLOTS, 0)).toBe(0);
});

test('one that lost everything gets a turn again in time', () => {
  const { flights } = loaded();
  flights.onArrived([3, 5]);
  flights.onSent(2, 6, 1000, 100);
  flights.onSent(0, 7, 1000, 100);
  expect([flights.idlest(SLOTS, 0), flights.idlest(SLOTS, 50)]).toEqual([2, 5]);
});
