import type { Block } from './jitter-buffer.js';
import { SAMPLE_RATE } from './message.js';
import { createWorkletNode, openContext } from './worklet.js';

export const CHANNELS = 2;

/** Plays each block at its place on the context's timeline, and reports the samples that came too late for theirs. */
const PLAYER = `class extends AudioWorkletProcessor {
  blocks = [];
  last = [0, 0];
  isOpen = true;
  constructor() {
    super();
    this.port.onmessage = ({ data: block }) => {
      if (!block) return void (this.isOpen = false);
      const late = Math.min(currentFrame - block.start, block.planes[0].length);
      if (late > 0) this.port.postMessage(late);
      this.blocks.push(block);
    };
  }
  process(_inputs, [output]) {
    const { blocks, last } = this;
    for (let at = 0; at < output[0].length; at++) {
      while (blocks[0] && currentFrame + at >= blocks[0].start + blocks[0].planes[0].length) blocks.shift();
      const index = blocks[0] ? currentFrame + at - blocks[0].start : -1;
      for (let channel = 0; channel < output.length; channel++) {
        // Sound that breaks off dies away, since a step would click.
        last[channel] = index < 0 ? 0.98 * last[channel] : blocks[0].planes[channel][index];
        output[channel][at] = last[channel];
      }
    }
    return this.isOpen;
  }
}`;

export interface SpeakerListener {
  onLate(lateMs: number): void;
  onFailure(cause: unknown): void;
}

/** The way out through Web Audio. Its times are those of the context. */
export class Speaker {
  readonly #context: AudioContext;
  readonly #closeContext: (() => void) | undefined;
  #node: AudioWorkletNode | undefined;
  #isClosed = false;

  constructor(destination: AudioNode | undefined, listener: SpeakerListener) {
    const own = destination ? undefined : openContext({ sampleRate: SAMPLE_RATE });
    const context = (own?.context ?? destination?.context) as AudioContext;
    this.#context = context;
    this.#closeContext = own?.close;
    createWorkletNode(context, 'paceline-player', PLAYER, { numberOfInputs: 0, outputChannelCount: [CHANNELS] })
      .then((node) => {
        this.#node = node;
        node.port.onmessage = ({ data }: MessageEvent<number>): void => listener.onLate((1000 * data) / SAMPLE_RATE);
        if (this.#isClosed) this.close();
        else node.connect(destination ?? context.destination);
      })
      .catch((cause) => this.#isClosed || listener.onFailure(cause));
  }

  get isRunning(): boolean {
    return this.#node !== undefined && this.#context.state === 'running';
  }

  /** Of the next sample to be rendered. It moves in steps of the device's buffer. */
  get nowMs(): number {
    return 1000 * this.#context.currentTime;
  }

  /** From rendering to the ear. */
  get latencyMs(): number {
    return 1000 * ((this.#context.baseLatency || 0) + (this.#context.outputLatency || 0));
  }

  play({ atMs, planes }: Block): void {
    const buffers = planes.map(({ buffer }) => buffer);
    this.#node?.port.postMessage({ start: Math.round((atMs * SAMPLE_RATE) / 1000), planes }, buffers);
  }

  close(): void {
    this.#isClosed = true;
    this.#node?.port.postMessage(null);
    this.#node?.disconnect();
    this.#node = undefined;
    this.#closeContext?.();
  }
}
