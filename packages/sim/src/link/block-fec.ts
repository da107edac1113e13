/** Barakat's link-level code (9.1.2): each packet is cut into `dataUnits` units, and sent with `redundantUnits` more. */
export interface BlockCode {
  readonly dataUnits: number;
  readonly redundantUnits: number;
}

/** What the link sends for each byte of a packet. */
export const expansionOf = (code: BlockCode | null | undefined): number =>
  code ? 1 + code.redundantUnits / code.dataUnits : 1;

/** Any `dataUnits` of a block rebuild its packet. Every unit is drawn, so that a burst of errors runs its course. */
export function isBlockLost({ dataUnits, redundantUnits }: BlockCode, isUnitLost: () => boolean): boolean {
  let lostUnits = 0;
  for (let unit = 0; unit < dataUnits + redundantUnits; unit++) if (isUnitLost()) lostUnits++;
  return lostUnits > redundantUnits;
}
