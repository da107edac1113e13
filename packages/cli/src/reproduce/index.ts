import { barakatReproductions } from './barakat/index.js';
import type { Reproduction } from './reproduction.js';

/** By the short name of their paper. */
export const papers: Readonly<Record<string, readonly Reproduction[]>> = {
  barakat: barakatReproductions,
};

export const reproductions: readonly Reproduction[] = Object.values(papers).flat();
