/** TypeScript's declarations lack these. A phone's camera sets them. */
type OrientedFrame = VideoFrame & { rotation?: number; flip?: boolean };

export interface Shape {
  /** As an encoder takes them: before the frame's rotation. */
  readonly width: number;
  readonly height: number;
  /** Differs when the size or the orientation does. An encoder takes neither change unless it is configured anew. */
  readonly id: string;
}

/** The size at which to encode a frame. Both sides are even, since chroma is sampled in pairs. */
export function shapeOf(frame: OrientedFrame, maxShortSide: number): Shape {
  const { displayWidth, displayHeight, rotation = 0, flip = false } = frame;
  const scale = Math.min(1, maxShortSide / Math.min(displayWidth, displayHeight));
  const even = (pixels: number): number => Math.max(2, 2 * Math.floor(Math.round(pixels * scale) / 2));
  const isUpright = rotation % 180 === 0;
  const width = even(isUpright ? displayWidth : displayHeight);
  const height = even(isUpright ? displayHeight : displayWidth);
  return { width, height, id: [width, height, rotation, flip].join() };
}
