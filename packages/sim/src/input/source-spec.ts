import type { PeriodSpec } from './link-spec.js';

/** One bitrate, or steps in order of time. */
export type BitrateSteps = string | { at: string; bitrate: string }[];

/** Full packets, as fast as the session takes them. */
export interface GreedySpec {
  type: 'greedy';
}

/** Sends this much reliably, and then the flow ends. */
export interface TransferSpec {
  type: 'transfer';
  size: string | number;
}

/** What audio and every kind of video have. */
export interface FramedSpec {
  /** When its channel opens, if later than the flow starts. */
  start?: string | undefined;
  /** A frame that takes longer is late. Unless given: 200 ms, but 400 ms for call and layers, and 2 s for screen. */
  deadline?: string | undefined;
  /** False never gives a frame up, however late it is. */
  expire?: boolean | undefined;
  /** The most that it has to send. At 0 it pauses. */
  demand?: BitrateSteps | undefined;
  /** Periods in which it sends nothing. */
  mutes?: PeriodSpec[] | undefined;
}

export interface AudioSpec extends FramedSpec {
  type: 'audio';
  /** 20 kbit/s in a frame every 20 ms, unless given. */
  bitrate?: string | undefined;
  interval?: string | undefined;
}

/** What every kind of video has. Frames follow the statistical model of RFC 8593. */
export interface PicturesSpec extends FramedSpec {
  /** Its share of the target among a list of sources. */
  weight?: number | undefined;
  /** 30 unless given. */
  fps?: number | undefined;
  /** Without it, key frames come only when they are needed. */
  keyFrameInterval?: string | undefined;
  /** A key frame's size over the mean. 4 unless given. */
  keyFrameRatio?: number | undefined;
  /** The scale of the Laplacian noise on a frame's size. 0.15 unless given. */
  sizeNoise?: string | number | undefined;
  /** The same for the time between frames. Unless given: 0.15 for video, else 0. */
  intervalNoise?: string | number | undefined;
}

export interface EncoderLagSpec {
  /** How long a new target takes to reach the encoder. 100 ms unless given. */
  lag?: string | undefined;
  /** The least time between two changes of rate. */
  hold?: string | undefined;
}

/** Ideal video: every frame is sent, and none depends on another. */
export interface VideoSpec extends PicturesSpec, EncoderLagSpec {
  type: 'video';
  /** Encodes at this rate whatever the target. */
  bitrate?: string | undefined;
}

/** Video in which each frame needs the one before, so that a lost frame freezes the picture until a key frame. */
export interface ChainedSpec extends PicturesSpec {
  /** The sender gives a frame up after this, plus its sending time. As the video sender does, unless given. */
  maxAge?: string | undefined;
}

/** A camera, through the encoder policy. */
export interface CallSpec extends ChainedSpec, EncoderLagSpec {
  type: 'call';
  /** The least bitrate of each picture size, from low to high. The video sender's unless given. */
  ladder?: string[] | undefined;
  /** The encoder makes a key frame at each new setting. */
  keyFrameOnChange?: boolean | undefined;
  /** What the encoder makes over what it is told. 1 unless given. */
  overshoot?: number | undefined;
}

/** Encodings that are made already, of which one is forwarded at a time. */
export interface LayersSpec extends ChainedSpec {
  type: 'layers';
  /** From low to high. */
  bitrates: string[];
  /** True lets the encoder policy choose. Otherwise it is the highest that the target allows. */
  policy?: boolean | undefined;
}

/** A shared screen, through the encoder policy. It is still but for its slides. */
export interface ScreenSpec extends ChainedSpec, EncoderLagSpec {
  type: 'screen';
  /** 150 kB every 10 s, unless given. */
  slideSize?: string | number | undefined;
  slideInterval?: string | undefined;
  /** Periods in which it is encoded like a camera. */
  motion?: PeriodSpec[] | undefined;
}

export type SourceObject = GreedySpec | TransferSpec | AudioSpec | VideoSpec | CallSpec | LayersSpec | ScreenSpec;

/** A type's name stands for that source with its defaults. */
export type SourceSpec = 'greedy' | 'audio' | 'video' | 'call' | 'screen' | SourceObject;
