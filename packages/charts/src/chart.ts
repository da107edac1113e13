/** What a chart shows, as plain data. */
export interface Chart {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly kind: 'line' | 'scatter';
  readonly series: readonly Series[];
  /** Makes it a wide strip. The strips of a page stand one above another, and zoom and show values together. */
  readonly strip?: Strip;
}

export interface Strip {
  readonly fromX: number;
  readonly toX: number;
  /** Stretches to shade, each with a short label. */
  readonly bands: readonly { readonly fromX: number; readonly toX: number; readonly label: string }[];
}

export interface Series {
  /** Series of one name have one colour throughout a report. */
  readonly name: string;
  /** A y that is not finite leaves a gap. */
  readonly points: readonly (readonly [number, number])[];
  /** `backdrop` is a grey area behind the rest, as for a link's capacity; `dashed` suits a prediction or an aim, and `marks` events. */
  readonly style?: 'backdrop' | 'dashed' | 'marks';
}
