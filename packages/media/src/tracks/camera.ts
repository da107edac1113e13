import { CaptureClock } from './capture-clock.js';

declare const MediaStreamTrackProcessor:
  | (new (init: {
      track: MediaStreamTrack;
    }) => { readable: ReadableStream<VideoFrame> })
  | undefined;

type OnFrame = (frame: VideoFrame) => void;

/** Reads a video track in the best way that the browser has. Returns the function that stops it. */
export function readVideoTrack(
  track: MediaStreamTrack,
  onFrame: OnFrame,
  onError: (cause: unknown) => void,
): () => void {
  if (typeof MediaStreamTrackProcessor === 'undefined') return readThroughElement(track, onFrame, onError);
  const stopper = new AbortController();
  const clock = new CaptureClock();
  function write(frame: VideoFrame): void {
    const stamped = new VideoFrame(frame, { timestamp: clock.stampUs(frame.timestamp / 1000, performance.now()) });
    frame.close();
    onFrame(stamped);
  }
  new MediaStreamTrackProcessor({ track }).readable
    .pipeTo(new WritableStream({ write }), { signal: stopper.signal })
    .catch((cause) => stopper.signal.aborted || onError(cause));
  return (): void => stopper.abort();
}

/** For Firefox. An element tells of new frames only while its page is painted, so a timer takes over when it is not. */
function readThroughElement(track: MediaStreamTrack, onFrame: OnFrame, onError: (cause: unknown) => void): () => void {
  const video = Object.assign(document.createElement('video'), { muted: true, playsInline: true });
  function grab(): void {
    if (video.readyState < video.HAVE_CURRENT_DATA) return;
    onFrame(new VideoFrame(video, { timestamp: Math.round(1000 * performance.now()) }));
  }
  function onPresented(): void {
    request = video.requestVideoFrameCallback(onPresented);
    if (!document.hidden) grab();
  }
  let request = video.requestVideoFrameCallback(onPresented);
  const timer = setInterval(() => document.hidden && grab(), 1000 / (track.getSettings().frameRate || 30));
  video.srcObject = new MediaStream([track]);
  video.play().catch((cause) => video.srcObject && onError(cause));
  return (): void => {
    clearInterval(timer);
    video.cancelVideoFrameCallback(request);
    video.srcObject = null;
  };
}
