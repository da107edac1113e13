import { barakatReproductions } from './barakat/index.js';
import { imtcpReproductions } from './imtcp/index.js';
import type { Reproduction } from './reproduction.js';
import { tearReproductions } from './tear/index.js';
import { tfwcReproductions } from './tfwc/index.js';

export type { Effort, Finding, Outcome, Quotation, Reproduction } from './reproduction.js';
export { judge } from './verdicts.js';

/** By the short name of their paper. */
export const papers: Readonly<Record<string, readonly Reproduction[]>> = {
  tfwc: tfwcReproductions,
  tear: tearReproductions,
  imtcp: imtcpReproductions,
  barakat: barakatReproductions,
};

export const reproductions: readonly Reproduction[] = Object.values(papers).flat();
