// Stand-ins for WebCodecs, in virtual time. The decoder is strict where a real one would paint rubbish.
import { vi } from 'vitest';

class Chunk {
  constructor({ type, timestamp, data }) {
    Object.assign(this, { type, timestamp, data: data.slice(), byteLength: data.length });
  }

  copyTo(destination) {
    destination.set(this.data);
  }
}

/** The temporal layer of each frame in a mode's cycle, and how many frames back its reference is. */
const CYCLES = {
  L1T1: [{ layer: 0, back: 1 }],
  L1T2: [
    { layer: 0, back: 2 },
    { layer: 1, back: 1 },
  ],
  L1T3: [
    { layer: 0, back: 4 },
    { layer: 2, back: 1 },
    { layer: 1, back: 2 },
    { layer: 2, back: 1 },
  ],
};

class Picture {
  isClosed = false;

  constructor({ displayWidth, displayHeight }, { timestamp }) {
    Object.assign(this, { displayWidth, displayHeight, timestamp });
  }

  close() {
    this.isClosed = true;
  }
}

export const picture = (timestampMs, displayWidth = 1280, displayHeight = 720) =>
  new Picture({ displayWidth, displayHeight }, { timestamp: Math.round(1000 * timestampMs) });

/** Sets the globals. What it returns lists the codecs made, and holds settings that a test may change at any time. */
export function installCodecs(clock) {
  const codecs = {
    encoders: [],
    decoders: [],
    overshoot: 1,
    /** A number, or a function of the configuration. */
    encodeMs: 5,
    decodeMs: 2,
    pictures: 0,
    /** Gives the name of an error for a configuration that is not taken. */
    refuse: ({ codec }) => codec === 'unheard-of' && 'NotSupportedError',
    makesKeyFrameOnConfigure: false,
    /** Whether, under a configuration, a frame gets the bits of the time since the last. */
    spendsByTimestamps: () => false,
    /** An encoder puts out a frame only when this many have followed it. */
    heldFrames: 0,
    dropsFrames: false,
  };

  class Codec {
    state = 'unconfigured';
    configs = [];
    queued = 0;
    freeAtMs = 0;

    constructor(callbacks) {
      this.callbacks = callbacks;
    }

    configure(config) {
      this.configs.push(config);
      this.state = 'configured';
      this.isNewlyConfigured = true;
      const refusal = codecs.refuse(config);
      if (refusal) this.later(0, () => this.fail(refusal));
    }

    later(workMs, work) {
      if (this.state !== 'configured') throw new DOMException('not configured', 'InvalidStateError');
      this.queued++;
      this.freeAtMs = Math.max(this.freeAtMs, clock.now()) + workMs;
      clock.setTimer(this.freeAtMs - clock.now(), () => {
        this.queued--;
        if (this.state !== 'closed') work();
        this.ondequeue?.();
      });
    }

    flush() {
      return new Promise((resolve) => this.later(0, resolve));
    }

    fail(name) {
      this.close();
      this.callbacks.error(new DOMException('the codec gave up', name));
    }

    close() {
      if (this.state === 'closed') throw new DOMException('closed already', 'InvalidStateError');
      this.state = 'closed';
    }
  }

  class Encoder extends Codec {
    keyFramesAtMs = [];
    inputs = [];
    ids = [];
    held = [];

    constructor(callbacks) {
      super(callbacks);
      codecs.encoders.push(this);
    }

    /** A chunk holds its own id, its reference's and its size. */
    encode(frame, options) {
      const { timestamp } = frame;
      this.inputs.push(frame);
      if (codecs.dropsFrames) return;
      const keyFrame = options.keyFrame || (codecs.makesKeyFrameOnConfigure && this.isNewlyConfigured);
      this.isNewlyConfigured = false;
      const { codec, width, height, bitrate, framerate, scalabilityMode = 'L1T1' } = this.configs.at(-1);
      if (keyFrame) {
        this.keyFramesAtMs.push(clock.now());
        this.ids = [];
      }
      const cycle = CYCLES[scalabilityMode];
      const { layer, back } = cycle[this.ids.length % cycle.length];
      const isTimed = codecs.spendsByTimestamps(this.configs.at(-1)) && this.inputs.length > 1;
      const seconds = isTimed ? (timestamp - this.inputs.at(-2).timestamp) / 1e6 : 1 / framerate;
      const bytes = (codecs.overshoot * (keyFrame ? 4 : 1) * bitrate * seconds) / 8;
      const data = new Uint8Array(Math.max(16, Math.round(bytes)));
      new Uint32Array(data.buffer, 0, 4).set([++codecs.pictures, this.ids.at(-back) ?? 0, width, height]);
      this.ids.push(codecs.pictures);
      const metadata = { svc: { temporalLayerId: layer } };
      if (width !== this.width) {
        metadata.decoderConfig = { codec, codedWidth: width, codedHeight: height, description: Uint8Array.of(7, 8) };
      }
      this.width = width;
      const chunk = new Chunk({ type: keyFrame ? 'key' : 'delta', timestamp, data });
      if (this.held.push(() => this.callbacks.output(chunk, metadata)) <= codecs.heldFrames) return;
      const { encodeMs } = codecs;
      this.later(typeof encodeMs === 'function' ? encodeMs(this.configs.at(-1)) : encodeMs, this.held.shift());
    }
  }

  class Decoder extends Codec {
    ids = new Set();

    constructor(callbacks) {
      super(callbacks);
      codecs.decoders.push(this);
    }

    get decodeQueueSize() {
      return this.queued;
    }

    decode({ type, timestamp, data }) {
      const [id, reference, width, height] = new Uint32Array(data.buffer, 0, 4);
      this.later(codecs.decodeMs, () => {
        if (type === 'key') this.ids.clear();
        else if (!this.ids.has(reference)) return this.fail('EncodingError');
        this.ids.add(id);
        this.callbacks.output({ timestamp, visibleRect: { width, height }, close() {} });
      });
    }
  }

  vi.stubGlobal('VideoFrame', Picture);
  vi.stubGlobal('VideoEncoder', Encoder);
  vi.stubGlobal('VideoDecoder', Decoder);
  vi.stubGlobal('EncodedVideoChunk', Chunk);
  return codecs;
}
