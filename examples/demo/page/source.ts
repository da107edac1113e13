import { drawScene } from './scene.js';

const FRAME_MS = 1000 / 30;

/** Paints the test scene or the camera on a canvas, and offers it as frames stamped with `performance.now()`. */
export class Source {
  readonly #context: CanvasRenderingContext2D;
  readonly #camera: HTMLVideoElement = document.createElement('video');
  #stream: MediaStream | undefined;
  #wantsCamera = false;

  constructor(context: CanvasRenderingContext2D, onFrame: (frame: VideoFrame) => void) {
    this.#context = context;
    this.#camera.muted = true;
    // A timer, since animation frames stop when the window is covered.
    setInterval(() => {
      const nowMs = performance.now();
      this.#paint(nowMs);
      const frame = new VideoFrame(context.canvas, { timestamp: Math.round(1000 * nowMs) });
      onFrame(frame);
      frame.close();
    }, FRAME_MS);
  }

  async useCamera(wantsCamera: boolean): Promise<void> {
    this.#wantsCamera = wantsCamera;
    const { width, height } = this.#context.canvas;
    const stream = wantsCamera ? await navigator.mediaDevices.getUserMedia({ video: { width, height } }) : undefined;
    stop(this.#stream);
    // The user may have changed their mind while the browser asked for leave.
    if (!this.#wantsCamera) stop(stream);
    this.#stream = this.#wantsCamera ? stream : undefined;
    this.#camera.srcObject = this.#stream ?? null;
    if (this.#stream) await this.#camera.play();
  }

  #paint(nowMs: number): void {
    const { videoWidth, videoHeight } = this.#camera;
    if (!this.#stream || videoWidth === 0) {
      drawScene(this.#context, nowMs);
      return;
    }
    const { width, height } = this.#context.canvas;
    const scale = Math.max(width / videoWidth, height / videoHeight);
    const [across, down] = [scale * videoWidth, scale * videoHeight];
    this.#context.drawImage(this.#camera, (width - across) / 2, (height - down) / 2, across, down);
  }
}

function stop(stream: MediaStream | undefined): void {
  for (const track of stream?.getTracks() ?? []) track.stop();
}
