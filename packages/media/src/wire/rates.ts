// What a source of video and a relay tell each other about rates. docs/broadcast.md specifies both messages.
import { clamp } from '@paceline/core';
import { VERSION } from './message.js';

export const MAX_ENCODINGS = 4;

const OFFER: number = (VERSION << 4) | 3;
const DEMAND: number = (VERSION << 4) | 4;
const OFFER_BYTES = 9;
const ENCODING_BYTES = 6;
const DEMAND_BYTES = 15;
const FOLLOWS = 1;
const WANTS_LAYERS = 1;

/** From a relay to its source, which is a sender or another relay. */
export interface Demand {
  /** Of the source's main encoding. */
  readonly streamId: number;
  /** What the fastest viewers can take, and so the rate that the main encoding is worth. */
  readonly bitrate: number;
  /** How long the main encoding's frames wait at the relay, for the viewer who is least behind. */
  readonly backlogMs: number;
  /** For how long feedback has been late, from the viewer whose is least so. */
  readonly overdueMs: number;
  /** A bit for each encoding that has a viewer. See `watchedBit`. */
  readonly watched: number;
  /** The relay has a use for temporal layers. */
  readonly wantsLayers: boolean;
}

/** What a demand asks of the main encoding. */
export type Terms = Omit<Demand, 'streamId' | 'watched'>;

/** From a source to a relay that has made a demand. */
export interface Offer {
  /** The smallest first and the main one last, each with the most that it can have now. 0: it cannot be had. */
  readonly encodings: readonly { readonly streamId: number; readonly bitrate: number }[];
  /** The main encoding keeps to the rate that this relay demands. */
  readonly follows: boolean;
  /** What the main encoding would like. 0 for no wish. */
  readonly desiredBitrate: number;
}

/** Both are repeated and may overtake each other, so each has a 16-bit sequence number. */
export type Sequenced<Content> = Content & { readonly sequence: number };

/** The lowest bit is the main encoding's, so that a relay can ask for it before it knows how many there are. */
export const watchedBit = (index: number, encodingCount: number): number => 1 << (encodingCount - 1 - index);

const toUint = (value: number, bits: number): number => clamp(Math.round(value), 0, 2 ** bits - 1);
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function writeDemand(demand: Demand, sequence: number): Uint8Array {
  const bytes = new Uint8Array(DEMAND_BYTES);
  const view = viewOf(bytes);
  view.setUint8(0, DEMAND);
  view.setUint16(1, sequence);
  view.setUint8(3, demand.wantsLayers ? WANTS_LAYERS : 0);
  view.setUint32(4, toUint(demand.bitrate, 32));
  view.setUint8(8, demand.watched);
  view.setUint16(9, demand.streamId);
  view.setUint16(11, toUint(demand.backlogMs, 16));
  view.setUint16(13, toUint(demand.overdueMs, 16));
  return bytes;
}

/** Undefined for any other message, or a malformed one. */
export function readDemand(bytes: Uint8Array): Sequenced<Demand> | undefined {
  if (bytes[0] !== DEMAND || bytes.length < DEMAND_BYTES) return undefined;
  const view = viewOf(bytes);
  return {
    sequence: view.getUint16(1),
    wantsLayers: (view.getUint8(3) & WANTS_LAYERS) !== 0,
    bitrate: view.getUint32(4),
    watched: view.getUint8(8),
    streamId: view.getUint16(9),
    backlogMs: view.getUint16(11),
    overdueMs: view.getUint16(13),
  };
}

export function writeOffer({ encodings, follows, desiredBitrate }: Offer, sequence: number): Uint8Array {
  const bytes = new Uint8Array(OFFER_BYTES + ENCODING_BYTES * encodings.length);
  const view = viewOf(bytes);
  view.setUint8(0, OFFER);
  view.setUint16(1, sequence);
  view.setUint8(3, follows ? FOLLOWS : 0);
  view.setUint32(4, toUint(desiredBitrate, 32));
  view.setUint8(8, encodings.length);
  for (const [index, { streamId, bitrate }] of encodings.entries()) {
    view.setUint16(OFFER_BYTES + ENCODING_BYTES * index, streamId);
    view.setUint32(OFFER_BYTES + ENCODING_BYTES * index + 2, toUint(bitrate, 32));
  }
  return bytes;
}

/** Undefined for any other message, or a malformed one. */
export function readOffer(bytes: Uint8Array): Sequenced<Offer> | undefined {
  const length = bytes[0] === OFFER ? (bytes[8] ?? 0) : 0;
  if (length < 1 || length > MAX_ENCODINGS || bytes.length < OFFER_BYTES + ENCODING_BYTES * length) return undefined;
  const view = viewOf(bytes);
  const encodings = Array.from({ length }, (_, index) => ({
    streamId: view.getUint16(OFFER_BYTES + ENCODING_BYTES * index),
    bitrate: view.getUint32(OFFER_BYTES + ENCODING_BYTES * index + 2),
  }));
  if (new Set(encodings.map(({ streamId }) => streamId)).size < length) return undefined;
  const follows = (view.getUint8(3) & FOLLOWS) !== 0;
  return { sequence: view.getUint16(1), follows, desiredBitrate: view.getUint32(4), encodings };
}
