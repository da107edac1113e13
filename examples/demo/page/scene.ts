// A picture that is cheap to draw and dear to encode: a still camera would never fill a few megabits.

const PETALS = 420;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Paints a turning sunflower of coloured discs, and a clock by which to see the delay. The clock lights up with each beep. */
export function drawScene(context: CanvasRenderingContext2D, timeMs: number, isLit: boolean): void {
  const { width, height } = context.canvas;
  const seconds = timeMs / 1000;
  context.fillStyle = '#101735';
  context.fillRect(0, 0, width, height);

  for (let petal = 1; petal <= PETALS; petal++) {
    const reach = Math.sqrt(petal / PETALS);
    // Each sways on its own, so that no motion vector predicts a whole block.
    const angle = petal * GOLDEN_ANGLE + 0.15 * seconds + (0.035 * Math.sin(4 * seconds + petal ** 2)) / reach;
    const radius = height * (0.012 + 0.022 * reach) * (1 + 0.35 * Math.sin(3 * seconds + petal));
    const hue = 190 + 170 * reach + 40 * Math.sin(seconds / 2 + petal);
    context.fillStyle = `hsl(${Math.round(hue)} 85% ${45 + (petal % 5) * 8}%)`;
    context.beginPath();
    context.arc(
      width / 2 + 0.58 * width * reach * Math.cos(angle),
      height / 2 + 0.58 * width * reach * Math.sin(angle),
      radius,
      0,
      2 * Math.PI,
    );
    context.fill();
  }
  drawClock(context, seconds, isLit);
}

function drawClock(context: CanvasRenderingContext2D, seconds: number, isLit: boolean): void {
  const { width, height } = context.canvas;
  context.fillStyle = isLit ? '#fff' : '#0b1020';
  context.beginPath();
  context.roundRect(width / 2 - 0.24 * height, 0.42 * height, 0.48 * height, 0.16 * height, 0.08 * height);
  context.fill();
  context.fillStyle = isLit ? '#0b1020' : '#fff';
  context.font = `600 ${0.1 * height}px ui-monospace, monospace`;
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  context.fillText((seconds % 100).toFixed(2).padStart(5, '0'), width / 2, 0.505 * height);
}
