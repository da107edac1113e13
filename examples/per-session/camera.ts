// Stands in for a browser that publishes. Node has no camera and no WebCodecs, so the frames have the right size and
// no picture in them.
import type { Clock, Session } from 'paceline';
import { createVideoSender, type SimulcastEncoding } from 'paceline/media';

const FRAME_MS: number = 1000 / 30;
const RENDITIONS: readonly SimulcastEncoding[] = [
  { height: 180, maxBitrate: 200_000 },
  { height: 360, maxBitrate: 500_000 },
  { height: 720, maxBitrate: 1_200_000 },
];

class BlankEncoder {
  readonly #output: (chunk: object, metadata: object) => void;
  #config: VideoEncoderConfig = { codec: '', width: 0, height: 0 };

  constructor({ output }: { output(chunk: object, metadata: object): void }) {
    this.#output = output;
  }

  configure(config: VideoEncoderConfig): void {
    this.#config = config;
  }

  encode({ timestamp }: VideoFrame, { keyFrame }: VideoEncoderEncodeOptions): void {
    const { codec, width, height, bitrate = 0, framerate = 30 } = this.#config;
    const byteLength = Math.ceil(bitrate / 8 / framerate);
    this.#output(
      { type: keyFrame ? 'key' : 'delta', timestamp, byteLength, copyTo(): void {} },
      { decoderConfig: { codec, codedWidth: width, codedHeight: height } },
    );
  }

  close(): void {}
}

/** Publishes until the session closes. */
export function startCamera(session: Session, clock: Clock): void {
  Object.assign(globalThis, { VideoEncoder: BlankEncoder });
  const sender = createVideoSender({ session, clock, simulcast: RENDITIONS });

  function capture(dueAtMs: number): void {
    if (sender.closed) return;
    sender.send({ timestamp: Math.round(1000 * dueAtMs), displayWidth: 1280, displayHeight: 720 } as VideoFrame);
    const nextAtMs = Math.max(dueAtMs + FRAME_MS, clock.now());
    clock.setTimer(nextAtMs - clock.now(), () => capture(nextAtMs));
  }
  capture(clock.now());
}
