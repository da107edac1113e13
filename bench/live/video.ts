import { createRandom, type SourceSpec } from 'paceline/sim';

const FPS = 30;
const SIZE_NOISE = 0.15;
const MAX_NOISE = 0.9;

/** Long enough that expiry does not hide a controller's delay. */
export const MAX_AGE_MS = 1000;

/** The simulator's source that matches this one. */
export const SIMULATED_VIDEO: SourceSpec = {
  type: 'video',
  fps: FPS,
  sizeNoise: SIZE_NOISE,
  intervalNoise: 0,
  keyFrameRatio: 1,
  lag: '0ms',
  deadline: `${MAX_AGE_MS}ms`,
};

/** The same in every process on this machine, so a one-way delay is a plain difference. */
export const machineNowMs = (): number => Number(process.hrtime.bigint()) / 1e6;

export interface Stamp {
  index: number;
  capturedAtMs: number;
}

export const STAMP_BYTES = 12;

export function readStamp(frame: Uint8Array): Stamp {
  const view = new DataView(frame.buffer, frame.byteOffset);
  return { index: view.getUint32(0), capturedAtMs: view.getFloat64(4) };
}

/** Makes stamped frames whose sizes scatter about the bitrate, as in RFC 8593, 5.3. Returns its stop. */
export function startCamera(bitrate: () => number, onFrame: (frame: Uint8Array) => void): () => void {
  const random = createRandom(1, 'camera');
  // So that cameras in one process take turns.
  const startMs = machineNowMs() + (Math.random() * 1000) / FPS;
  let index = 0;
  let timer: NodeJS.Timeout;

  function capture(): void {
    const laplace = SIZE_NOISE * Math.log((1 - random()) / (1 - random()));
    const bytes = (bitrate() / 8 / FPS) * (1 + Math.min(Math.max(laplace, -MAX_NOISE), MAX_NOISE));
    const frame = new Uint8Array(Math.max(Math.round(bytes), STAMP_BYTES));
    const view = new DataView(frame.buffer);
    view.setUint32(0, index++);
    view.setFloat64(4, machineNowMs());
    schedule();
    onFrame(frame);
  }

  function schedule(): void {
    timer = setTimeout(capture, Math.max(startMs + (index * 1000) / FPS - machineNowMs(), 0));
  }

  schedule();
  return (): void => clearTimeout(timer);
}
