// Opus and Web Audio in virtual time. A packet holds one level, which it decodes to; the worklet's own text is run.
import { vi } from 'vitest';

export const CONCEALED = -1;

/** `level` stands for all its samples. */
export const sound = (atMs, level, durationMs = 20, numberOfChannels = 1) => ({
  timestamp: Math.round(1000 * atMs),
  sampleRate: 48_000,
  numberOfFrames: 48 * durationMs,
  numberOfChannels,
  level,
});

export function installWebAudio(time, { latencyMs = 40 } = {}) {
  /** `heard` has the first sample of each render quantum. */
  const world = { heard: [], contexts: [], codecs: [], state: 'running', refusesWorklet: false };
  const later = (callback) => time.at(time.now + 1, callback);

  class Codec {
    state = 'unconfigured';
    constructor(callbacks) {
      Object.assign(this, callbacks);
      world.codecs.push(this);
    }
    configure(config) {
      Object.assign(this, { config, state: 'configured' });
    }
    emit(value) {
      later(() => this.state === 'configured' && this.output(value));
    }
    fail() {
      this.close();
      this.error(new Error('reclaimed'));
    }
    close() {
      this.state = 'closed';
    }
  }

  class AudioEncoder extends Codec {
    samples = 0;
    encode({ numberOfFrames, level }) {
      for (this.samples += numberOfFrames; this.samples >= 960; this.samples -= 960) {
        this.emit({ byteLength: this.config.bitrate / 400, copyTo: (bytes) => bytes.set([0xf8, level]) });
      }
    }
  }

  class AudioDecoder extends Codec {
    decode({ data }) {
      const copyTo = (samples) => samples.fill(data[1] ?? CONCEALED);
      this.emit({ numberOfFrames: 960, numberOfChannels: 2, copyTo, close() {} });
    }
  }

  class AudioContext {
    state = world.state;
    sampleRate = 48_000;
    outputLatency = latencyMs / 1000;
    frame = 0;
    processors = [];
    destination = { context: this };
    audioWorklet = {
      addModule: async (script) => {
        if (world.refusesWorklet) throw new Error('refused');
        const register = (_name, Processor) => Object.assign(this, { Processor });
        const Base = class {
          port = {};
        };
        const scope = new Function(
          'registerProcessor',
          'AudioWorkletProcessor',
          `let currentFrame; ${script} return (frame) => { currentFrame = frame; };`,
        );
        this.setFrame = scope(register, Base);
      },
    };
    constructor() {
      world.contexts.push(this);
      // As a device does, it renders several quanta at once.
      time.every(32 / 3, () => this.state === 'running' && this.render(4));
    }
    get currentTime() {
      return this.frame / 48_000;
    }
    render(quanta) {
      for (let quantum = 0; quantum < quanta; quantum++) {
        const output = [new Float32Array(128), new Float32Array(128)];
        for (const processor of this.processors) processor.process([], [output]);
        world.heard.push({ atMs: time.now + latencyMs + (quantum * 128) / 48, level: output[1][0] });
        this.frame += 128;
        this.setFrame?.(this.frame);
      }
    }
    async resume() {
      this.state = 'running';
    }
    async close() {
      this.state = 'closed';
    }
  }

  class AudioWorkletNode {
    constructor(context) {
      const processor = new context.Processor();
      context.setFrame(context.frame);
      this.port = { postMessage: (data) => later(() => processor.port.onmessage({ data })) };
      processor.port.postMessage = (data) => this.port.onmessage({ data });
      this.connect = () => context.processors.push(processor);
      this.disconnect = () => context.processors.pop();
    }
  }

  const page = new EventTarget();
  const globals = {
    AudioEncoder,
    AudioDecoder,
    AudioContext,
    AudioWorkletNode,
    EncodedAudioChunk: class {
      constructor(init) {
        Object.assign(this, init);
      }
    },
    Blob: class extends Array {},
    URL: class extends URL {
      static createObjectURL = ([[script]]) => script;
      static revokeObjectURL() {}
    },
    addEventListener: (type, listener) => page.addEventListener(type, listener),
    removeEventListener: (type, listener) => page.removeEventListener(type, listener),
  };
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  return Object.assign(world, { click: () => page.dispatchEvent(new Event('click')) });
}
