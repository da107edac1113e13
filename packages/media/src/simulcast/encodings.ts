import { checkInteger, checkKeys, checkRange, checkThat } from '@paceline/core';
import type { Resolution } from '../send/options.js';
import { MAX_ENCODINGS } from '../wire/rates.js';

/** One of the sizes in which a sender offers its picture to a broadcast. */
export interface SimulcastEncoding {
  /** The most lines of its shorter side. */
  readonly height: number;
  readonly maxBitrate: number;
}

/** What one of a sender's streams may do. */
export interface EncodingSettings {
  readonly ladder: readonly Resolution[];
  readonly maxBitrate: number;
}

const DEFAULT_ENCODINGS: readonly SimulcastEncoding[] = [
  { height: 180, maxBitrate: 150_000 },
  { height: 360, maxBitrate: 600_000 },
  { height: 720, maxBitrate: 2_000_000 },
];

/** The smallest first. The last is the main one, which follows its fastest viewer up and down the ladder. */
export function readEncodings(
  simulcast: boolean | readonly SimulcastEncoding[] = false,
  ladder: readonly Resolution[],
): EncodingSettings[] {
  if (simulcast === false) return [{ ladder, maxBitrate: Infinity }];
  const encodings = simulcast === true ? DEFAULT_ENCODINGS : simulcast;
  const isList = Array.isArray(encodings) && encodings.length >= 1 && encodings.length <= MAX_ENCODINGS;
  checkThat('simulcast', simulcast, isList, `true, false or a list of 1 to ${MAX_ENCODINGS} encodings`);
  return encodings.map((encoding, index) => {
    const name = `simulcast[${index}]`;
    checkKeys(name, encoding, ['height', 'maxBitrate']);
    const height = checkInteger(`${name}.height`, encoding.height, 2, 16_384);
    const maxBitrate = checkRange(`${name}.maxBitrate`, encoding.maxBitrate, 1000, 1e9);
    const isRising = maxBitrate > (encodings[index - 1]?.maxBitrate ?? 0);
    checkThat(`${name}.maxBitrate`, maxBitrate, isRising, 'more than that of the encoding before');
    const isMain = index === encodings.length - 1;
    return { ladder: isMain ? upTo(height, ladder) : [{ height, minBitrate: 0 }], maxBitrate };
  });
}

function upTo(height: number, ladder: readonly Resolution[]): Resolution[] {
  const top = ladder.findIndex((rung) => rung.height >= height);
  return ladder
    .slice(0, top < 0 ? undefined : top + 1)
    .map((rung) => ({ ...rung, height: Math.min(rung.height, height) }));
}
