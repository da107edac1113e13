// What a browser downloads.
import { gzipSync } from 'node:zlib';
import { bundleOf } from './support/bundle.js';
import { print } from './support/report.js';

const gzippedKb = async (...controllers: string[]): Promise<number> =>
  gzipSync(await bundleOf(['createSession', 'fromWebTransport', ...controllers]), { level: 9 }).length / 1000;

const baseKb: number = await gzippedKb();
print({
  what: 'createSession, fromWebTransport and glide, gzipped',
  value: await gzippedKb('glide'),
  unit: 'kB',
  atMost: 16,
});
print({ what: '  without a controller', value: baseKb, unit: 'kB' });
for (const name of ['glide', 'tfwc', 'tfrc', 'tear', 'imtcp', 'reno', 'cubic']) {
  print({ what: `  ${name} adds`, value: (await gzippedKb(name)) - baseKb, unit: 'kB' });
}
