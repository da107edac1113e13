// All that the demo does with Paceline is in this file.
import { type ControllerFactory, createSession, fromWebTransport, type Repair, type Session } from 'paceline';
import { createVideoReceiver, createVideoSender, type VideoReceiver, type VideoSender } from 'paceline/media';
import type { Endpoint } from '../api.js';

export interface CallOptions {
  endpoint: Endpoint;
  controller: ControllerFactory;
  coding: Coding;
  onFrame(frame: VideoFrame): void;
  onError(error: Error): void;
}

export interface Coding {
  codec: string;
  repair: Repair;
}

export interface Call {
  readonly session: Session;
  readonly receiver: VideoReceiver;
  sender: VideoSender;
  /** Puts a new sender in place of the old. The receiver follows by itself. */
  recode(coding: Coding): void;
}

export async function startCall({ endpoint, controller, coding, onFrame, onError }: CallOptions): Promise<Call> {
  const value = Uint8Array.from(endpoint.certificateHash.match(/../g) ?? [], (hex) => Number.parseInt(hex, 16));
  const webTransport = new WebTransport(endpoint.url, { serverCertificateHashes: [{ algorithm: 'sha-256', value }] });
  await Promise.race([webTransport.ready, webTransport.closed]);
  const session = createSession({
    transport: fromWebTransport(webTransport),
    controller,
    minBitrate: 100_000,
    startBitrate: 600_000,
    maxBitrate: 5_000_000,
    idleTimeoutMs: 10_000,
  });
  const newSender = ({ codec, repair }: Coding): VideoSender =>
    createVideoSender({ session, encoder: { codec }, channel: { repair }, onError });
  const call: Call = {
    session,
    receiver: createVideoReceiver({ session, onFrame, onError }),
    sender: newSender(coding),
    recode(next: Coding): void {
      call.sender.close();
      call.sender = newSender(next);
    },
  };
  return call;
}
