import type { Reproduction } from '../reproduction.js';
import { dsl } from './dsl.js';
import { fairness } from './fairness.js';
import { rateMode } from './rate-mode.js';
import { smoothness } from './smoothness.js';

export const tfwcReproductions: readonly Reproduction[] = [fairness, dsl, rateMode, smoothness];
