// A systematic Reed-Solomon erasure code over GF(256), with a Cauchy matrix (Blömer et al., "An XOR-Based
// Erasure-Resilient Coding Scheme"). Every square part of such a matrix is invertible, so any K pieces of a block
// give back its K data pieces. A short piece counts as padded with zeros.

export const MAX_BLOCK_PIECES = 64;
export const MAX_PARITY_ROWS = 64;

const FIELD_POLYNOMIAL = 0x11d;

interface Field {
  /** `products[a << 8 | b]` is a × b. */
  readonly products: Uint8Array;
  readonly inverses: Uint8Array;
}

let sharedField: Field | undefined;

/** Built on first use: most sessions never code. */
function field(): Field {
  if (sharedField) return sharedField;
  const products = new Uint8Array(65_536);
  const inverses = new Uint8Array(256);
  for (let a = 1; a < 256; a++) {
    for (let b = 1; b < 256; b++) {
      const doubled = (products[(a << 8) | (b >> 1)] as number) << 1;
      const product = (doubled > 255 ? doubled ^ FIELD_POLYNOMIAL : doubled) ^ (b & 1 ? a : 0);
      products[(a << 8) | b] = product;
      if (product === 1) inverses[a] = b;
    }
  }
  sharedField = { products, inverses };
  return sharedField;
}

const inverse = (value: number): number => field().inverses[value] as number;
export const coefficient = (row: number, column: number): number => inverse((128 + row) ^ column);

export function addMultiple(sum: Uint8Array, term: Uint8Array, factor: number): void {
  const { products } = field();
  const base = factor << 8;
  const length = Math.min(sum.length, term.length);
  for (let at = 0; at < length; at++) sum[at] = (sum[at] as number) ^ (products[base + (term[at] as number)] as number);
}

/** Adds to `sum` what the pieces that are there contribute to parity row `row`. */
export function addParity(sum: Uint8Array, row: number, pieces: readonly (Uint8Array | undefined)[]): void {
  pieces.forEach((piece, column) => {
    if (piece) addMultiple(sum, piece, coefficient(row, column));
  });
}

/** The missing pieces in order, each as long as the parity. Needs a parity row, all of one length, for each. */
export function recover(
  pieces: readonly (Uint8Array | undefined)[],
  parityByRow: ReadonlyMap<number, Uint8Array>,
): Uint8Array[] {
  const columns = pieces.flatMap((piece, column) => (piece ? [] : [column]));
  // An equation is its coefficients for the missing pieces, followed by the bytes that they sum to.
  const equations = [...parityByRow].slice(0, columns.length).map(([row, parity]) => {
    const equation = new Uint8Array(columns.length + parity.length);
    equation.set(columns.map((column) => coefficient(row, column)));
    equation.set(parity, columns.length);
    addParity(equation.subarray(columns.length), row, pieces);
    return equation;
  });
  eliminate(equations, columns.length);
  // No pivot was zero, since the leading minors are Cauchy determinants too. So the order stands.
  return equations.map((equation) => equation.subarray(columns.length));
}

/** Gauss-Jordan, in place. An equation that is left with one coefficient, which is then 1, gives that unknown. */
export function eliminate(equations: readonly Uint8Array[], unknownCount: number): void {
  for (const equation of equations) {
    const pivot = equation.subarray(0, unknownCount).findIndex(Boolean);
    if (pivot < 0) continue;
    // Adding (f + 1) times itself multiplies it by f.
    addMultiple(equation, equation, inverse(equation[pivot] as number) ^ 1);
    for (const other of equations) if (other !== equation) addMultiple(other, equation, other[pivot] as number);
  }
}
