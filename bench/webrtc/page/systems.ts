// Each system with its defaults, but for one codec and one limit on the rate.
import { connect, createSession, type Session } from 'paceline';
import { createVideoReceiver, createVideoSender } from 'paceline/media';
import { createController } from '../../support/controllers.js';
import { MAX_BITRATE, type Plan, type Ports, type SystemName, type Totals } from '../plan.js';
import { ask, fail } from './host.js';

export interface Call {
  /** Takes the frame over. */
  send(frame: VideoFrame): void;
  totals(): Promise<Totals>;
}

type Dial = (plan: Plan, onFrame: (frame: VideoFrame) => void) => Promise<Call>;

// Chromium's own, which TypeScript does not declare.
declare const MediaStreamTrackGenerator: new (init: {
  kind: 'video';
}) => MediaStreamTrack & { writable: WritableStream<VideoFrame> };
declare const MediaStreamTrackProcessor: new (init: {
  track: MediaStreamTrack;
  maxBufferSize: number;
}) => { readable: ReadableStream<VideoFrame> };

const WEB_CODECS = { vp9: 'vp09.00.41.08', vp8: 'vp8', default: undefined };

const dialPaceline: Dial = async ({ codec, controller }, onFrame) => {
  const { linkPort, relayPort, certificateHash } = await ask<Ports>('/link');
  async function join(port: number | undefined): Promise<Session> {
    const transport = await connect(`https://127.0.0.1:${port}/`, { certificateHash });
    const session = createSession({
      transport,
      controller: createController(controller, MAX_BITRATE),
      maxBitrate: MAX_BITRATE,
    });
    return session.on('error', fail);
  }
  createVideoReceiver({ session: await join(relayPort), onFrame, onError: fail });
  const sender = createVideoSender({
    session: await join(linkPort),
    encoder: { codec: WEB_CODECS[codec] },
    onError: fail,
  });
  return {
    send(frame: VideoFrame): void {
      sender.send(frame);
      frame.close();
    },
    totals: async () => ({ bytes: sender.stats().bytesSent, keyFrames: sender.stats().keyFramesSent }),
  };
};

/** Keeps one codec, in its first profile, and all of WebRTC's means of repair. */
function keepCodec(transceiver: RTCRtpTransceiver, codec: string): void {
  const names = [codec, 'rtx', 'red', 'ulpfec', 'flexfec-03'].map((name) => `video/${name}`);
  const isKept = ({ mimeType, sdpFmtpLine = '' }: RTCRtpCodec): boolean =>
    names.includes(mimeType.toLowerCase()) && !/profile-id=[^0]/.test(sdpFmtpLine);
  transceiver.setCodecPreferences(RTCRtpReceiver.getCapabilities('video')?.codecs.filter(isKept) ?? []);
}

function loopbackPort(peer: RTCPeerConnection): Promise<number | null> {
  return new Promise((resolve) => {
    peer.addEventListener('icecandidate', ({ candidate }) => {
      if (candidate?.address === '127.0.0.1' && candidate.protocol === 'udp') resolve(candidate.port);
    });
  });
}

const dialWebRtc: Dial = async ({ codec }, onFrame) => {
  // A page that has not been allowed a device sees its candidates under mDNS names.
  for (const track of (await navigator.mediaDevices.getUserMedia({ audio: true })).getTracks()) track.stop();
  const [sender, receiver] = [new RTCPeerConnection(), new RTCPeerConnection()];
  const source = new MediaStreamTrackGenerator({ kind: 'video' });
  const transceiver = sender.addTransceiver(source, {
    direction: 'sendonly',
    sendEncodings: [{ maxBitrate: MAX_BITRATE }],
  });
  if (codec !== 'default') keepCodec(transceiver, codec);
  receiver.addEventListener('track', ({ track }) => {
    new MediaStreamTrackProcessor({ track, maxBufferSize: 10 }).readable
      .pipeTo(new WritableStream({ write: onFrame }))
      .catch(fail);
  });
  const connected = new Promise<void>((resolve) => {
    sender.addEventListener('connectionstatechange', () => sender.connectionState === 'connected' && resolve());
  });
  const receiverPort = loopbackPort(receiver);

  // The descriptions are passed as they were made, without candidates, so the link is the only way between the peers.
  for (const [from, to] of [
    [sender, receiver],
    [receiver, sender],
  ] as const) {
    const description = await (from === sender ? from.createOffer() : from.createAnswer());
    await from.setLocalDescription(description);
    await to.setRemoteDescription(description);
  }
  const { linkPort } = await ask<Ports>('/link', await receiverPort);
  await sender.addIceCandidate({
    sdpMid: transceiver.mid,
    candidate: `candidate:0 1 udp 1 127.0.0.1 ${linkPort} typ host`,
  });
  await connected;

  const writer = source.writable.getWriter();
  return {
    send: (frame: VideoFrame): void => void writer.write(frame).catch(fail),
    async totals(): Promise<Totals> {
      let totals = { bytes: 0, keyFrames: 0 };
      (await transceiver.sender.getStats()).forEach(({ type, bytesSent, retransmittedBytesSent, keyFramesEncoded }) => {
        if (type === 'outbound-rtp')
          totals = { bytes: bytesSent - retransmittedBytesSent, keyFrames: keyFramesEncoded };
      });
      return totals;
    },
  };
};

export const DIALS: Record<SystemName, Dial> = { webrtc: dialWebRtc, paceline: dialPaceline };
