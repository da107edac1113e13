import { checkThat } from '@paceline/core';
import type { DomCanvas, DomVideoFrame } from '../dom-types.js';

/** An `onFrame` that paints each frame on `canvas` and closes it. The canvas takes the frame's size, so size it with CSS. */
export function drawOn(canvas: DomCanvas | null): (frame: DomVideoFrame) => void {
  const context = canvas?.getContext?.('2d', { alpha: false }) as CanvasRenderingContext2D;
  checkThat('canvas', canvas, Boolean(context), 'a canvas that can have a 2d context');
  return (frame: VideoFrame): void => {
    const { displayWidth: width, displayHeight: height } = frame;
    if (context.canvas.width !== width || context.canvas.height !== height)
      Object.assign(context.canvas, { width, height });
    context.drawImage(frame, 0, 0);
    frame.close();
  };
}
