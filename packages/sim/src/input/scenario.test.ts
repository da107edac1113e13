import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { simulate } from '../simulate.js';
import { InputError } from './error.js';
import { scenarioJsonSchema } from './scenario.js';

const GOOD = { duration: '1s', link: { bitrate: '1Mbps', delay: '10ms' }, flows: [{ tcp: 'sack' }] };
const link = (more) => ({ link: { ...GOOD.link, ...more } });
const flow = (spec) => ({ flows: [{ tcp: 'sack' }, spec] });

it.each([
  [{ duration: 10 }, 'duration: 10 has no unit; write "10ms" or "10s" or "10min"'],
  [{ duration: undefined }, 'duration: missing; give a value such as "10s"'],
  [{ duration: undefined, durtaion: '1s' }, 'durtaion: unknown key; did you mean "duration"?'],
  [{ duration: '3 days' }, 'duration: "3 days" is out of range; give from 1ms to 48h'],
  [{ version: 2, novelty: 1 }, 'version: this release reads version 1 only; upgrade paceline for a later one'],
  [{ warmup: '1s' }, 'warmup: it leaves nothing to measure; make it shorter than "1s"'],
  [{ duration: '1h', series: '1ms' }, 'series: that is over 2000000 points; give 6ms or more'],
  [{ flows: [] }, 'flows: it is empty; fill it in'],
  [{ link: {} }, 'link: the capacity is missing; add "bitrate": "10Mbps" or "trace": "PATH"'],
  [link({ trace: 'lte' }), 'link: give bitrate or trace, not both'],
  [link({ loss: 5 }), 'link.loss: 5 is out of range; give from "0%" to "100%"'],
  [link({ loss: { burst: 2 } }), 'link.loss.rate: missing; give a value such as "1%"'],
  [link({ loss: { rate: 0.9, burst: 2 } }), 'link.loss.burst: bursts this short cannot lose so much'],
  [link({ queue: 100 }), 'link.queue: 100 does not belong here; give an object { type, packets, bytes, time }'],
  [link({ queue: { type: 'pie' } }), 'link.queue.type: give one of droptail, red, codel'],
  [link({ queue: { packets: 5, time: '1s' } }), 'link.queue: a queue has one limit'],
  [link({ changes: [{ at: '2s' }, { at: '1s' }] }), 'link.changes[1].at: "1s" comes before the "2s" above it'],
  [link({ outages: [{ at: '0s', duration: '2s', every: '1s' }] }), 'link.outages[0].every: it would never end'],
  [{ link: [GOOD.link, { bitrate: 5 }] }, 'link[1].bitrate: 5 has no unit'],
  [flow({ count: 2 }), 'flows[1].controller: missing; give a value such as "glide"'],
  [flow({ controller: 'tfcr' }), 'flows[1].controller: no controller is called "tfcr"; did you mean "tfrc"?'],
  [flow({ controller: 'tfrc', tcp: 'sack' }), 'flows[1]: a flow is of one kind; give controller and tcp a flow each'],
  [flow({ controller: { name: 'tear', options: { signal: 1 } } }), 'flows[1].controller.options: signal must be'],
  [flow({ controller: 'tfrc', source: 'vidoe' }), 'flows[1].source: "vidoe" is not a choice; did you mean "video"?'],
  [flow({ controller: 'tfrc', source: 'layers' }), 'flows[1].source: "layers" cannot stand alone; give { "type"'],
  [{ link: 'lte' }, 'link: "lte" cannot stand alone; give { "trace": { "synthetic": "lte" } }'],
  [flow({ controller: 'tfrc', minBitrate: '2Mbps', maxBitrate: '1Mbps' }), 'flows[1]: minBitrate must be'],
  [flow({ tcp: 'sack', count: 2000 }), 'flows: 2001 flows are too many; keep to 2000'],
  [flow({ tcp: 'sack', start: '1s' }), 'flows[1].start: the run is over by then'],
  [flow({ tcp: 'sack', start: '5ms', stop: '4ms' }), 'flows[1].stop: the flow stops before it starts'],
  [flow({ tcp: 'sack', rtt: '5ms' }), 'flows[1].rtt: the link alone takes 20ms there and back'],
  [flow({ tcp: 'sack', hops: { first: 0, last: 1 } }), 'flows[1].hops: give a first and a last link from 0 to 0'],
  [{ 'a\nb': 1 }, '["a\\nb"]: unknown key'],
])('says where and what is wrong with %j', (change, message) => {
  const attempt = () => simulate({ ...GOOD, ...change });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

// `npx vitest run -u packages/sim` writes the file.
it('is published as a JSON Schema that is current', async () => {
  const text = `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`;
  await expect(text).toMatchFileSnapshot('../../../../scenario.schema.json');
});

it('has each of its keys in the docs', () => {
  const keys = new Set<string>();
  JSON.stringify(scenarioJsonSchema(), (name, value) => {
    if (name === 'properties') for (const key of Object.keys(value)) keys.add(key);
    return value;
  });
  const page = readFileSync(new URL('../../../../docs/scenarios.md', import.meta.url), 'utf8');
  const documented = new Set(page.match(/`[^`\n]+`/g).flatMap((code) => code.match(/[$\w]+/g)));
  expect(keys.size).toBeGreaterThan(80);
  expect([...keys].filter((key) => !documented.has(key))).toEqual([]);
});
