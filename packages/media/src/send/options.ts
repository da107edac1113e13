import { type ChannelOptions, checkInteger, checkKeys, checkRange, checkThat } from '@paceline/core';
import type { DomEncoderConfig } from '../dom-types.js';
import { ENDPOINT_KEYS, type EndpointOptions, readEndpointOptions } from '../endpoint.js';
import { EncoderPolicy, type EncoderPolicyOptions } from '../policy/encoder-policy.js';
import type { Rung } from '../policy/ladder.js';
import type { SimulcastEncoding } from '../simulcast/encodings.js';

export interface Resolution extends Rung {
  /** Of the picture's shorter side. The shape is the source's, and a source is never enlarged. */
  readonly height: number;
}

const POLICY_FIELDS = ['width', 'height', 'bitrate', 'framerate'] as const;

export interface VideoSenderOptions extends EndpointOptions {
  /** Laid over `latencyMode: 'realtime'` and `bitrateMode: 'constant'`. With no `codec` it is VP9, or VP8 if need be. */
  encoder?: Partial<Omit<DomEncoderConfig, (typeof POLICY_FIELDS)[number]>>;
  /** Its `ladder` runs from 180 lines to 1,080 unless given. */
  policy?: EncoderPolicyOptions<Resolution>;
  /** Laid over `repair: 'auto'`. With no `maxAgeMs`, a frame that later ones depend on has 3 s, and any other 400 ms. */
  channel?: ChannelOptions;
  /** Sizes for a broadcast to choose from, the smallest first. `true` gives 180, 360 and 720 lines. */
  simulcast?: boolean | readonly SimulcastEncoding[];
  /** The least time between key frames that mend the stream. 500 unless given. */
  minKeyFrameIntervalMs?: number;
}

export interface SenderSettings extends Required<EndpointOptions> {
  readonly encoder: Omit<VideoEncoderConfig, 'codec' | 'width' | 'height'>;
  /** Best first. */
  readonly codecs: readonly string[];
  readonly policy: EncoderPolicyOptions<Resolution> & { readonly ladder: readonly Resolution[] };
  readonly channel: ChannelOptions;
  readonly minKeyFrameIntervalMs: number;
}

/** VP8 gives less picture for its bits, but Firefox's VP9 is twenty times slower. */
const CODECS: readonly string[] = ['vp09.00.41.08', 'vp8'];

/** A larger picture looks better at the same rate, until the encoder cannot get that low: near 0.015 bits a pixel. */
export const LADDER: readonly Resolution[] = [
  { height: 180, minBitrate: 0 },
  { height: 270, minBitrate: 100_000 },
  { height: 360, minBitrate: 170_000 },
  { height: 540, minBitrate: 450_000 },
  { height: 720, minBitrate: 900_000 },
  { height: 1080, minBitrate: 2_000_000 },
];

export function readSenderOptions(options: VideoSenderOptions): SenderSettings {
  checkKeys('createVideoSender', options, [
    ...ENDPOINT_KEYS,
    'encoder',
    'policy',
    'channel',
    'simulcast',
    'minKeyFrameIntervalMs',
  ]);
  const { encoder = {}, policy = {}, channel = {}, minKeyFrameIntervalMs = 500 } = options;
  for (const [name, value] of Object.entries({ encoder, policy, channel })) {
    checkThat(name, value, typeof value === 'object' && value !== null, 'an object');
  }
  for (const field of POLICY_FIELDS) {
    if (field in encoder) throw new TypeError(`encoder.${field} is set for you; see policy.ladder and maxBitrate`);
  }
  // Other modes have references that a chunk's metadata does not tell.
  const { codec, scalabilityMode = 'L1T1' } = encoder;
  checkThat('encoder.scalabilityMode', scalabilityMode, /^L1T[123]$/.test(scalabilityMode), 'L1T1, L1T2 or L1T3');
  const { ladder = LADDER } = policy;
  // Bad options are refused here, before a channel is opened.
  new EncoderPolicy({ ...policy, ladder });
  for (const [index, { height }] of ladder.entries()) checkInteger(`ladder[${index}].height`, height, 2, 16_384);
  return {
    ...readEndpointOptions(options, 'VideoEncoder'),
    encoder: { latencyMode: 'realtime', bitrateMode: 'constant', ...encoder },
    codecs: codec === undefined ? CODECS : [codec],
    policy: { ...policy, ladder },
    channel: { ...channel, repair: channel.repair ?? 'auto' },
    minKeyFrameIntervalMs: checkRange('minKeyFrameIntervalMs', minKeyFrameIntervalMs, 0, 60_000),
  };
}
