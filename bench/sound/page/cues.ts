// A source that flashes and beeps at the same instant, and the eye and ear that notice each.
import { createSource, readNumber } from '../../webrtc/page/source.js';
import { FRAME_RATE } from '../../webrtc/plan.js';

const BEEP_MS = 200;
const [HUM_LEVEL, BEEP_LEVEL] = [0.05, 0.6];
/** The flash is this bit's cell in the strip that shows a picture's number. It lights up every 32 frames. */
const LAMP = 0b1_0000;

/** Gives frames to `onFrame`, and returns a track such as a microphone's. Each cue's time is added to `cuesMs`. */
export function startSource(cuesMs: number[], onFrame: (frame: VideoFrame) => void): MediaStreamTrack | undefined {
  const pictureOf = createSource(new Uint8Array(0));
  const context = new AudioContext();
  const tone = new OscillatorNode(context, { frequency: 660 });
  const volume = new GainNode(context, { gain: HUM_LEVEL });
  const output = new MediaStreamAudioDestinationNode(context, { channelCount: 1 });
  tone.connect(volume).connect(output);
  tone.start();
  let number = 0;
  setInterval(() => {
    const nowMs = performance.now();
    if (++number % (2 * LAMP) === LAMP) {
      cuesMs.push(nowMs);
      volume.gain.setValueAtTime(BEEP_LEVEL, context.currentTime);
      volume.gain.setValueAtTime(HUM_LEVEL, context.currentTime + BEEP_MS / 1000);
    }
    const frame = pictureOf(number, nowMs);
    onFrame(frame);
    frame.close();
  }, 1000 / FRAME_RATE);
  return output.stream.getAudioTracks()[0];
}

/** An `onFrame` that adds to `flashesMs` the time at which each flash is first shown. */
export function watch(flashesMs: number[]): (frame: VideoFrame) => Promise<void> {
  let wasLit = false;
  return async (frame) => {
    const atMs = performance.now();
    const isLit = ((await readNumber(frame)) & LAMP) > 0;
    frame.close();
    if (isLit && !wasLit) flashesMs.push(atMs);
    wasLit = isLit;
  };
}

const EAR = `registerProcessor('ear', class extends AudioWorkletProcessor {
  loudAt = -1;
  process([[samples = [0]]]) {
    const peak = Math.max(...samples.map(Math.abs));
    if (peak < ${HUM_LEVEL / 10}) this.port.postMessage({ silentMs: 128000 / sampleRate });
    if (peak < ${BEEP_LEVEL / 2}) return true;
    if (currentTime - this.loudAt > ${(2 * BEEP_MS) / 1000}) this.port.postMessage({ beepAtSeconds: currentTime });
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
