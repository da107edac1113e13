import type { Reproduction } from '../reproduction.js';
import { fairness } from './fairness.js';
import { feedback } from './feedback.js';
import { hysteresis } from './hysteresis.js';
import { recovery } from './recovery.js';
import { transfer } from './transfer.js';
import { wireless } from './wireless.js';

export const tearReproductions: readonly Reproduction[] = [
  fairness,
  recovery,
  wireless,
  hysteresis,
  transfer,
  feedback,
];
