// What each kind of repair saves, and what it costs. In virtual time, so the figures are the same on any machine.
import { call, LOSSY_PATHS } from './support/lossy-call.js';
import { print } from './support/report.js';

const SEEDS: readonly number[] = [1, 2, 3, 4, 5];

for (const path of LOSSY_PATHS) {
  for (const repair of ['none', 'retransmit', 'fec', 'auto'] as const) {
    const calls = SEEDS.map((seed) => call(path, repair, seed));
    const printMean = (what: string, figure: 'framesPercent' | 'videoPercent'): void => {
      const value = calls.reduce((total, each) => total + each[figure], 0) / calls.length;
      print({ what, value, unit: '%', atLeast: repair === 'auto' ? path[figure] : undefined });
    };
    printMean(`${path.name}, ${repair}: frames on time`, 'framesPercent');
    printMean('  video on time', 'videoPercent');
  }
}
