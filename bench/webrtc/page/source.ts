// The pictures that are sent. Each shows its own number, since WebRTC does not keep a frame's timestamp.
import { FRAME_BYTES, HEIGHT, WIDTH } from '../plan.js';

const NUMBER_BITS = 16;
const CELL_WIDTH: number = WIDTH / NUMBER_BITS;
const CELL_HEIGHT = 24;
const [DARK, LIGHT] = [32, 224];
const TILE = 512;
const WAVES = 48;

/** A tile of waves in all directions, the short ones weaker as in a photograph. */
function weave(seed: number): Int8Array {
  const sines = Float32Array.from({ length: TILE }, (_, at) => Math.sin((2 * Math.PI * at) / TILE));
  const tile = new Float32Array(TILE * TILE);
  for (let wave = 0; wave < WAVES; wave++) {
    const cycles = 2 * 1.085 ** wave;
    const angle = seed + 2.4 * wave;
    const [across, down] = [Math.round(cycles * Math.cos(angle)), Math.round(cycles * Math.sin(angle))];
    const strength = 11 / Math.sqrt(cycles);
    for (let at = 0; at < tile.length; at++) {
      const phase = (across * at + down * Math.floor(at / TILE) + 97 * wave) & (TILE - 1);
      tile[at] = (tile[at] as number) + strength * (sines[phase] as number);
    }
  }
  return Int8Array.from(tile);
}

type Painter = (picture: Uint8Array, number: number) => void;

/** Two patterns slide across each other, so that no motion vector predicts a block and an encoder can fill any rate. */
function slidingPatterns(): Painter {
  const [near, far] = [weave(0), weave(1)];
  const wrap = (at: number): number => at & (TILE - 1);
  return (picture, number) => {
    for (let y = 0; y < HEIGHT; y++) {
      const [nearRow, farRow] = [TILE * wrap(y), TILE * wrap(y + number)];
      for (let x = 0; x < WIDTH; x++) {
        picture[y * WIDTH + x] = 128 + (near[nearRow + wrap(x + number)] as number) + (far[farRow + wrap(x)] as number);
      }
    }
  };
}

/** It plays to its end and back, so that there is no cut. */
function footage(clip: Uint8Array): Painter {
  const last = clip.length / FRAME_BYTES - 1;
  return (picture, number) => {
    const index = last - Math.abs((number % (2 * last)) - last);
    picture.set(clip.subarray(index * FRAME_BYTES, (index + 1) * FRAME_BYTES));
  };
}

/** Gives the frame of each number. */
export function createSource(clip: Uint8Array): (number: number, nowMs: number) => VideoFrame {
  const paint = clip.length > 0 ? footage(clip) : slidingPatterns();
  const picture = new Uint8Array(FRAME_BYTES).fill(128);
  return (number, nowMs) => {
    paint(picture, number);
    const strip = picture.subarray((HEIGHT - CELL_HEIGHT) * WIDTH, HEIGHT * WIDTH);
    for (let at = 0; at < strip.length; at += CELL_WIDTH) {
      strip.fill(number & (1 << ((at / CELL_WIDTH) % NUMBER_BITS)) ? LIGHT : DARK, at, at + CELL_WIDTH);
    }
    const timestamp = Math.round(1000 * nowMs);
    return new VideoFrame(picture, { format: 'I420', codedWidth: WIDTH, codedHeight: HEIGHT, timestamp });
  };
}

/** The number that a received picture shows, at whatever size it came. */
export async function readNumber(frame: VideoFrame): Promise<number> {
  const { width, height } = frame.visibleRect as DOMRectReadOnly;
  const pixels = new Uint8Array(frame.allocationSize());
  const [{ offset, stride }] = (await frame.copyTo(pixels)) as [PlaneLayout];
  // Firefox decodes to four bytes a pixel. The strip is grey, so any colour will do for its brightness.
  const pixelBytes = /^(RGB|BGR)/.test(frame.format ?? '') ? 4 : 1;
  const row = offset + stride * Math.floor(height * (1 - CELL_HEIGHT / HEIGHT / 2));
  let number = 0;
  for (let bit = 0; bit < NUMBER_BITS; bit++) {
    const brightness = pixels[row + pixelBytes * Math.floor((width * (bit + 0.5)) / NUMBER_BITS)] as number;
    if (brightness > (DARK + LIGHT) / 2) number |= 1 << bit;
  }
  return number;
}
