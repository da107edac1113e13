const FRAMES = 3;
const FRAMERATE = 30;
/** Too few for the noise below, until each frame is given this many times as long. */
const BITS_PER_PIXEL = 0.02;
const STRETCH = 32;
/** An encoder that ignores timestamps makes the same bytes both times. */
const LEAST_GROWTH = 1.5;

/** A prime, so that no row or frame repeats another. */
const NOISE_PERIOD = 10_007;

/** Faint noise: a coarse quantizer drops all of it, and a fine one pays for all of it. */
function noise(length: number): Uint8Array {
  const pixels = new Uint8Array(length);
  for (let at = 0; at < NOISE_PERIOD; at++) pixels[at] = 120 + 16 * Math.random();
  for (let at = NOISE_PERIOD; at < length; at *= 2) pixels.copyWithin(at, 0, at);
  return pixels;
}

async function deltaBytes(config: VideoEncoderConfig, pixels: Uint8Array, gapUs: number): Promise<number> {
  let bytes = 0;
  const encoder = new VideoEncoder({
    output(chunk: EncodedVideoChunk): void {
      if (chunk.type === 'delta') bytes += chunk.byteLength;
    },
    // `flush` rejects with the same error.
    error(): void {},
  });
  try {
    encoder.configure(config);
    const size = { codedWidth: config.width, codedHeight: config.height };
    for (let index = 0; index < FRAMES; index++) {
      const shifted = pixels.subarray(Math.floor((index * pixels.length) / (2 * FRAMES)));
      const frame = new VideoFrame(shifted, { format: 'I420', ...size, timestamp: Math.round(index * gapUs) });
      encoder.encode(frame, { keyFrame: index === 0 });
      frame.close();
    }
    await encoder.flush();
    return bytes;
  } finally {
    if (encoder.state !== 'closed') encoder.close();
  }
}

/**
 * Whether an encoder of this codec and size gives each frame bits for the time since the last, as Firefox's VP8 and VP9
 * do. It is tried on spare encoders, since a call's own frames vary too much to tell. False if it cannot be tried.
 */
export async function spendsByTimestamps(config: VideoEncoderConfig): Promise<boolean> {
  if (typeof VideoFrame === 'undefined') return false;
  const pixelCount = config.width * config.height;
  const trial = { ...config, framerate: FRAMERATE, bitrate: Math.round(BITS_PER_PIXEL * pixelCount * FRAMERATE) };
  const pixels = noise(3 * pixelCount);
  try {
    const usualBytes = await deltaBytes(trial, pixels, 1e6 / FRAMERATE);
    return (await deltaBytes(trial, pixels, (STRETCH * 1e6) / FRAMERATE)) > LEAST_GROWTH * usualBytes;
  } catch {
    return false;
  }
}
