import type { Scenario } from '../input/scenario-spec.js';
import { FIELD } from './field.js';
import { LINKS } from './links.js';
import { RFC_8867 } from './rfc8867.js';

const WIRELESS = (['lossy', 'bursty', 'handover', 'lte', 'wifi', 'satellite'] as const).map(
  (name): [string, Scenario] => [
    `wireless-${name}`,
    {
      description: `One video flow. ${LINKS[name].description}`,
      duration: '60s',
      link: LINKS[name].link,
      flows: [{ controller: 'glide', source: 'video', minBitrate: '150kbps', maxBitrate: '20Mbps' }],
    },
  ],
);

/** Scenarios that go by a name: the test cases of RFC 8867, lossy wireless links, and what calls meet in the field. */
export const builtInScenarios: Readonly<Record<string, Scenario>> = Object.fromEntries(
  [...Object.entries(RFC_8867), ...WIRELESS, ...Object.entries(FIELD)].map(([name, scenario]) => [
    name,
    { name, ...scenario },
  ]),
);
