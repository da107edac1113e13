import { sendAudioTrack, sendVideoTrack, type TrackFeed } from 'paceline/media';
import type { Call } from './call.js';
import { byId } from './dom.js';
import { drawScene } from './scene.js';

const FRAME_MS = 1000 / 30;
const DAY_MS = 86_400_000;
const BEEP_INTERVAL_MS = 2000;
const BEEP_SECONDS = 0.15;

export type Device = 'camera' | 'microphone';

/** The test scene with its beep, or the camera and the microphone in their place. */
export class Source {
  readonly #context: CanvasRenderingContext2D;
  readonly #beeper: MediaStreamAudioDestinationNode;
  readonly #tracks: Partial<Record<Device, MediaStreamTrack>> = {};
  readonly #feeds: Partial<Record<Device, TrackFeed>> = {};
  #call: Call | undefined;
  #beepedAtMs = 0;
  /** Changes wait their turn, since the browser may take long to ask for leave. */
  #changing: Promise<unknown> = Promise.resolve();

  constructor(context: CanvasRenderingContext2D, audio: AudioContext) {
    this.#context = context;
    this.#beeper = new MediaStreamAudioDestinationNode(audio, { channelCount: 1 });
    // A timer, since animation frames stop when the window is covered.
    setInterval(() => this.#film(), FRAME_MS);
  }

  /** For a new call, or one that has a new sender. */
  sendTo(call: Call): Promise<void> {
    this.#call = call;
    return this.#change(async () => {
      await this.#feed('camera');
      await this.#feed('microphone');
    });
  }

  use(device: Device, isWanted: boolean): Promise<void> {
    return this.#change(async () => {
      const { width, height } = this.#context.canvas;
      const constraints = device === 'camera' ? { video: { width, height } } : { audio: true };
      const stream = isWanted ? await navigator.mediaDevices.getUserMedia(constraints) : null;
      this.#tracks[device]?.stop();
      this.#tracks[device] = stream?.getTracks()[0];
      if (device === 'camera') Object.assign(byId('camera'), { srcObject: stream, hidden: !stream });
      await this.#feed(device);
    });
  }

  #change(work: () => Promise<void>): Promise<void> {
    const done = this.#changing.then(work);
    this.#changing = done.catch(() => {});
    return done;
  }

  async #feed(device: Device): Promise<void> {
    const [call, track] = [this.#call, this.#tracks[device]];
    this.#feeds[device]?.stop();
    if (!call) return;
    if (device === 'camera') this.#feeds.camera = track && (await sendVideoTrack(track, call.video));
    else this.#feeds.microphone = await sendAudioTrack(track ?? this.#beeper.stream.getTracks()[0], call.audio);
  }

  #film(): void {
    const nowMs = performance.now();
    if (nowMs - this.#beepedAtMs >= BEEP_INTERVAL_MS) this.#beep(nowMs);
    if (this.#tracks.camera) return;
    // The time of day, so that the clocks of all windows agree.
    drawScene(this.#context, Date.now() % DAY_MS, nowMs - this.#beepedAtMs < 1000 * BEEP_SECONDS);
    const frame = new VideoFrame(this.#context.canvas, { timestamp: Math.round(1000 * nowMs) });
    this.#call?.video.send(frame);
    frame.close();
  }

  #beep(nowMs: number): void {
    this.#beepedAtMs = nowMs;
    const { context } = this.#beeper;
    if (context.state !== 'running') return;
    const tone = new OscillatorNode(context, { frequency: 660 });
    const volume = new GainNode(context, { gain: 0.2 });
    volume.gain.setTargetAtTime(0, context.currentTime, BEEP_SECONDS / 2);
    tone.connect(volume).connect(this.#beeper);
    tone.start();
    tone.stop(context.currentTime + 4 * BEEP_SECONDS);
  }
}
