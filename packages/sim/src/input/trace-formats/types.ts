export interface TraceSegment {
  readonly durationMs: number;
  readonly bitrate: number;
  readonly lossRate?: number;
  readonly rttMs?: number;
}

/** A link's capacity over time. It loops when it ends. */
export type Trace =
  | {
      /** The times at which 1,500 bytes may pass. */
      readonly opportunitiesMs: Float64Array;
      /** What looks wrong in the file, or had to be assumed. */
      readonly warnings?: readonly string[];
    }
  | {
      readonly segments: readonly TraceSegment[];
      readonly warnings?: readonly string[];
      /** The way back has the same capacity and loss. */
      readonly isTwoWay?: boolean;
      /** Of a link that is rebuilt from a recorded call. The queue applies where the link gives none. */
      readonly call?: { readonly durationMs: number; readonly queueBytes: number };
    };

/** How to read a file that leaves something open. In a path they follow a `#`: `drive.csv#rate=DL,unit=kbps`. */
export interface TraceOptions {
  /** A table's columns, by name or by number from 1. For iperf3, `rate` is the key of an interval's sum. */
  time?: string;
  rate?: string;
  /** Such as "ms". */
  timeUnit?: string;
  /** Of the rate, such as "kbps", or "8Mbps" for megabytes a second. */
  unit?: string;
  /** "point" or "comma". */
  decimal?: string;
  /** "alphartc" plays such a trace as AlphaRTC does, and "paceline" as is done unless given. */
  player?: string;
}

export const TRACE_OPTIONS: readonly (keyof TraceOptions)[] = ['time', 'rate', 'timeUnit', 'unit', 'decimal', 'player'];

/** The fix for a file that is in no format. */
export const FORMATS: string =
  'give a mahimahi trace, two columns of seconds and Mbit/s, CSV or TSV with a header, AlphaRTC JSON, ' +
  'the output of iperf3 --json, or a log of record(session)';

export const MAX_TRACE_MS = 1e12;
export const MAX_TRACE_BITRATE = 1e15;

export const canCarry = (segments: readonly TraceSegment[]): boolean =>
  segments.some(({ durationMs, bitrate }) => durationMs >= 1 && bitrate >= 1);
