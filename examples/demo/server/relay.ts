import { createSession, type DatagramTransport, type Session } from 'paceline';
import { uncontrolled } from '../uncontrolled.js';

/** That of `paceline/media`, unless it is told otherwise. */
const VIDEO_CHANNEL = 1;
const IDLE_TIMEOUT_MS = 10_000;

/**
 * Sends every message back: frames to the page's receiver, and key-frame requests to its sender. The
 * way back has no bottleneck and no controller, so that the page shows only the controller that is chosen there.
 */
export function relay(transport: DatagramTransport): Session {
  const session = createSession({ transport, controller: uncontrolled(100e6), idleTimeoutMs: IDLE_TIMEOUT_MS });
  const video = session.channel(VIDEO_CHANNEL, { repair: 'retransmit', maxAgeMs: 1000 });
  video.on('message', (message) => video.send(message));
  return session;
}
