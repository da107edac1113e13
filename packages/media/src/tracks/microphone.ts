import { FRAME_MS } from '../audio/message.js';
import { createWorkletNode, openContext } from '../audio/worklet.js';
import { CaptureClock } from './capture-clock.js';

/** Gathers its input into blocks of one frame, with the channels one after another. A silent input has no channels. */
const RECORDER = `class extends AudioWorkletProcessor {
  filled = 0;
  constructor({ processorOptions }) {
    super();
    Object.assign(this, processorOptions);
    this.samples = new Float32Array(this.length * this.channels);
  }
  process([input], [output]) {
    for (let at = 0; at < output[0].length; at++) {
      for (let channel = 0; channel < this.channels; channel++) {
        this.samples[channel * this.length + this.filled] = input[channel]?.[at] ?? 0;
      }
      if (++this.filled < this.length) continue;
      this.port.postMessage({ samples: this.samples, endMs: (1000 * (currentFrame + at + 1)) / sampleRate });
      this.filled = 0;
    }
    return true;
  }
}`;

interface Recorded {
  readonly samples: Float32Array<ArrayBuffer>;
  readonly endMs: number;
}

/** Reads an audio track through Web Audio, which every browser has. Resolves to the function that stops it. */
export async function readSoundTrack(track: MediaStreamTrack, onData: (data: AudioData) => void): Promise<() => void> {
  // At the device's own rate, since Firefox may refuse to join a track to a context of another.
  const { context, close } = openContext();
  try {
    const { sampleRate } = context;
    const channels = (track.getSettings().channelCount ?? 1) > 1 ? 2 : 1;
    const length = Math.round((sampleRate * FRAME_MS) / 1000);
    const node = await createWorkletNode(context, 'paceline-recorder', RECORDER, {
      outputChannelCount: [1],
      channelCount: channels,
      channelCountMode: 'explicit',
      processorOptions: { length, channels },
    });
    const clock = new CaptureClock();
    node.port.onmessage = ({ data: { samples, endMs } }: MessageEvent<Recorded>): void => {
      const timestamp = clock.stampUs(endMs, performance.now()) - 1000 * FRAME_MS;
      const shape = { sampleRate, numberOfFrames: length, numberOfChannels: channels };
      onData(new AudioData({ ...shape, format: 'f32-planar', timestamp, data: samples }));
    };
    const source = context.createMediaStreamSource(new MediaStream([track]));
    // The node's output is silence. Only what leads to the destination is sure to be run.
    source.connect(node).connect(context.destination);
    return (): void => {
      node.port.onmessage = null;
      source.disconnect();
      close();
    };
  } catch (error) {
    close();
    throw error;
  }
}
