import { checkThat } from '@paceline/core';
import type { AudioSender } from '../audio/audio-sender.js';
import type { DomTrack } from '../dom-types.js';
import { explain } from '../endpoint.js';
import type { VideoSender } from '../send/video-sender.js';
import { readVideoTrack } from './camera.js';
import { readSoundTrack } from './microphone.js';

export interface TrackFeed {
  /** Stops reading. The track and the sender stay open, so either can be used again. */
  stop(): void;
}

interface Sender<Data> {
  readonly closed: boolean;
  send(data: Data): boolean;
}

type Read<Data> = (
  onData: (data: Data) => void,
  onError: (cause: unknown) => void,
) => Promise<() => void> | (() => void);

/** A track that is stopped by the page fires no event, and gives no more frames at which to notice. */
const CHECK_INTERVAL_MS = 500;

async function feed<Data extends { close(): void }>(
  track: MediaStreamTrack,
  sender: Sender<Data>,
  read: Read<Data>,
): Promise<TrackFeed> {
  const onData = (data: Data): void => {
    try {
      if (track.readyState === 'live') sender.send(data);
    } finally {
      data.close();
    }
  };
  const stopReading = await read(onData, (cause) => reportError(explain(`Cannot read the ${track.kind} track`, cause)));
  const timer = setInterval(() => (sender.closed || track.readyState === 'ended') && stop(), CHECK_INTERVAL_MS);
  function stop(): void {
    clearInterval(timer);
    stopReading();
  }
  return { stop };
}

function checkArguments(kind: string, track: MediaStreamTrack | undefined, sender: Sender<never>): MediaStreamTrack {
  checkThat('track', track, track?.kind === kind && track.readyState === 'live', `a live ${kind} MediaStreamTrack`);
  checkThat('sender', sender, typeof sender?.send === 'function', `a sender of ${kind}`);
  return track as MediaStreamTrack;
}

/** Feeds a camera or a screen to `sender` until the track ends or the sender closes. Timestamps are of `performance.now()`. */
export async function sendVideoTrack(track: DomTrack | undefined, sender: VideoSender): Promise<TrackFeed> {
  const live = checkArguments('video', track, sender);
  return feed<VideoFrame>(live, sender, (onFrame, onError) => readVideoTrack(live, onFrame, onError));
}

/** As `sendVideoTrack`, for a microphone. The two stamp by the same clock, so their receivers can keep in step. */
export async function sendAudioTrack(track: DomTrack | undefined, sender: AudioSender): Promise<TrackFeed> {
  const live = checkArguments('audio', track, sender);
  return feed<AudioData>(live, sender, (onData) => readSoundTrack(live, onData));
}
