// A source that flashes and beeps at the same instant, and the eye and ear that notice each.
import { createSource } from '../../webrtc/page/source.js';
import { FRAME_RATE, HEIGHT, WIDTH } from '../../webrtc/plan.js';
import { CUE_INTERVAL_MS } from '../plan.js';

const CUE_MS = 200;
const [HUM_LEVEL, BEEP_LEVEL] = [0.05, 0.6];
const LAMP_PIXELS = 96;

/** Tracks such as a camera and a microphone give. Each cue's time is added to `cuesMs`. */
export function startSource(cuesMs: number[]): {
  video: MediaStreamTrack | undefined;
  audio: MediaStreamTrack | undefined;
} {
  const canvas = Object.assign(document.createElement('canvas'), { width: WIDTH, height: HEIGHT });
  const painter = canvas.getContext('2d', { alpha: false }) as CanvasRenderingContext2D;
  const pictureOf = createSource(new Uint8Array(0));
  const context = new AudioContext();
  const tone = new OscillatorNode(context, { frequency: 660 });
  const volume = new GainNode(context, { gain: HUM_LEVEL });
  const output = new MediaStreamAudioDestinationNode(context, { channelCount: 1 });
  tone.connect(volume).connect(output);
  tone.start();
  let number = 0;
  setInterval(() => {
    const picture = pictureOf(number++, performance.now());
    painter.drawImage(picture, 0, 0);
    picture.close();
    const nowMs = performance.now();
    if (nowMs - (cuesMs.at(-1) ?? 0) >= CUE_INTERVAL_MS) {
      cuesMs.push(nowMs);
      volume.gain.setValueAtTime(BEEP_LEVEL, context.currentTime);
      volume.gain.setValueAtTime(HUM_LEVEL, context.currentTime + CUE_MS / 1000);
    }
    painter.fillStyle = nowMs - (cuesMs.at(-1) ?? 0) < CUE_MS ? '#fff' : '#000';
    painter.fillRect(0, 0, LAMP_PIXELS, LAMP_PIXELS);
  }, 1000 / FRAME_RATE);
  document.body.append(canvas);
  return { video: canvas.captureStream().getVideoTracks()[0], audio: output.stream.getAudioTracks()[0] };
}

/** An `onFrame` that adds to `flashesMs` the time at which each flash is first drawn. */
export function watch(flashesMs: number[]): (frame: VideoFrame) => void {
  const eye = new OffscreenCanvas(1, 1).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  let wasLit = false;
  return (frame) => {
    eye.drawImage(frame, 8, 8, 1, 1, 0, 0, 1, 1);
    frame.close();
    const isLit = (eye.getImageData(0, 0, 1, 1).data[1] as number) > 128;
    if (isLit && !wasLit) flashesMs.push(performance.now());
    wasLit = isLit;
  };
}

const EAR = `registerProcessor('ear', class extends AudioWorkletProcessor {
  loudAt = -1;
  process([[samples = [0]]]) {
    const peak = Math.max(...samples.map(Math.abs));
    if (peak < ${HUM_LEVEL / 10}) this.port.postMessage({ silentMs: 128000 / sampleRate });
    if (peak < ${BEEP_LEVEL / 2}) return true;
    if (currentTime - this.loudAt > ${(2 * CUE_MS) / 1000}) this.port.postMessage({ beepAtSeconds: currentTime });
    this.loudAt = currentTime;
    return true;
  }
});`;

/** A `destination` that adds to `beepsMs` the time at which each beep leaves the speaker. */
export async function listen(beepsMs: number[]): Promise<{ destination: AudioNode; silentMs(): number }> {
  const context = new AudioContext({ sampleRate: 48_000 });
  await context.audioWorklet.addModule(URL.createObjectURL(new Blob([EAR], { type: 'text/javascript' })));
  const ear = new AudioWorkletNode(context, 'ear');
  ear.connect(context.destination);
  let silentMs = 0;
  ear.port.onmessage = ({ data }: MessageEvent<{ silentMs?: number; beepAtSeconds?: number }>): void => {
    silentMs += data.silentMs ?? 0;
    if (data.beepAtSeconds === undefined) return;
    const { contextTime = NaN, performanceTime = NaN } = context.getOutputTimestamp();
    beepsMs.push(performanceTime + 1000 * (data.beepAtSeconds - contextTime));
  };
  return { destination: ear, silentMs: (): number => silentMs };
}
