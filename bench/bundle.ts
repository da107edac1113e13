// What a browser downloads.
import { BUDGET_KB, gzippedKb } from './support/bundle.js';
import { CONTROLLER_NAMES } from './support/controllers.js';
import { print } from './support/report.js';

const SESSION = ['createSession', 'connect'];

const baseKb: number = await gzippedKb(SESSION);
print({
  what: 'createSession, connect and glide, gzipped',
  value: await gzippedKb([...SESSION, 'glide']),
  unit: 'kB',
  atMost: BUDGET_KB,
});
print({ what: '  without a controller', value: baseKb, unit: 'kB' });
for (const name of CONTROLLER_NAMES) {
  print({ what: `  ${name} adds`, value: (await gzippedKb([...SESSION, name])) - baseKb, unit: 'kB' });
}
