export {
  type AudioReceiver,
  type AudioReceiverOptions,
  type AudioReceiverStats,
  createAudioReceiver,
} from './audio/audio-receiver.js';
export {
  type AudioSender,
  type AudioSenderOptions,
  type AudioSenderStats,
  createAudioSender,
} from './audio/audio-sender.js';
export {
  type Broadcast,
  type BroadcastOptions,
  type BroadcastStats,
  createBroadcast,
  type Viewer,
  type ViewerOptions,
  type ViewerStats,
} from './broadcast/broadcast.js';
export {
  createEncoderPolicy,
  type EncoderPolicy,
  type EncoderPolicyOptions,
  type EncoderSettings,
  type SendConditions,
} from './policy/encoder-policy.js';
export type { Rung } from './policy/ladder.js';
export {
  createVideoReceiver,
  type PlayoutClock,
  type VideoReceiver,
  type VideoReceiverOptions,
  type VideoReceiverStats,
} from './receive/video-receiver.js';
export type { Resolution, VideoSenderOptions } from './send/options.js';
export { createVideoSender, type VideoSender, type VideoSenderStats } from './send/video-sender.js';
export type { SimulcastEncoding } from './simulcast/encodings.js';
export { drawOn } from './tracks/draw.js';
export { sendAudioTrack, sendVideoTrack, type TrackFeed } from './tracks/send-track.js';
