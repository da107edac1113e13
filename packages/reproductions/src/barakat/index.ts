import type { Reproduction } from '../reproduction.js';
import { ackFilter } from './ack-filter.js';
import { agreement } from './agreement.js';
import { burstiness } from './burstiness.js';
import { fec } from './fec.js';
import { slowStart } from './slow-start.js';

export const barakatReproductions: readonly Reproduction[] = [burstiness, slowStart, ackFilter, fec, agreement];
