import { createSession, glide } from 'paceline';
import { createNetwork, createRandom, createTransportPair, VirtualClock } from 'paceline/sim';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CONTROLLERS, startShow } from '../examples/per-session/show.js';

beforeEach(() => {
  vi.spyOn(Math, 'random').mockImplementation(createRandom(1));
  // So that the example's stand-in is taken away afterwards.
  vi.stubGlobal('VideoEncoder', undefined);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

const cases = CONTROLLERS.flatMap(({ name }) => [
  { name, company: 'alone', delay: '1ms' },
  { name, company: 'beside a viewer who has it already', delay: '25ms' },
]);

test.each(cases)('a viewer under $name reaches 720p within 10 s, $company', ({ name, company, delay }) => {
  const clock = new VirtualClock();
  const lines = [];
  const show = startShow(clock, (line) => lines.push(line));
  function watch(controllerName) {
    const [near, far] = createTransportPair(createNetwork({ clock, link: { bitrate: '10Mbps', delay } }));
    show.admit(near, controllerName);
    return createSession({ transport: far, controller: glide(), clock });
  }
  if (company !== 'alone') watch('glide');
  clock.advance(5000);
  const viewer = watch(name);
  clock.advance(10_000);
  const label = `Viewer ${company === 'alone' ? 1 : 2} (${name})`;
  expect(lines.findLast((line) => line.startsWith(label))).toBe(`${label} gets 720p`);

  let bytes = 0;
  viewer.on('message', ({ length }) => (bytes += length));
  clock.advance(2000);
  expect((8 * bytes) / 2).toBeGreaterThan(1_100_000);
});
