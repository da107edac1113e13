// The page's session, with its senders and receivers.
import { type ControllerFactory, connect, createSession, type Repair, type Session } from 'paceline';
import {
  type AudioReceiver,
  type AudioSender,
  createAudioReceiver,
  createAudioSender,
  createVideoReceiver,
  createVideoSender,
  type SimulcastEncoding,
  type VideoReceiver,
  type VideoSender,
} from 'paceline/media';
import { type Recording, record } from 'paceline/qlog';
import type { Peer, Status } from '../api.js';
import { showNotice as onError } from './dom.js';

export interface Coding {
  /** Undefined leaves the choice to the sender. */
  codec: string | undefined;
  repair: Repair;
  /** For several viewers, so that one on a narrow link has a smaller picture of their own. */
  simulcast: boolean;
}

export interface Receivers {
  readonly video: VideoReceiver;
  readonly audio: AudioReceiver;
}

const MAX_BITRATE = 5_000_000;
const ENCODINGS: readonly SimulcastEncoding[] = [
  { height: 180, maxBitrate: 200_000 },
  { height: 360, maxBitrate: MAX_BITRATE },
];

export class Call {
  readonly session: Session;
  readonly recording: Recording;
  readonly audio: AudioSender;
  video: VideoSender;
  #coding: Coding;

  static async start({ url, certificateHash }: Status, controller: ControllerFactory, coding: Coding): Promise<Call> {
    const transport = await connect(url, { certificateHash });
    return new Call(createSession({ transport, controller, maxBitrate: MAX_BITRATE, idleTimeoutMs: 10_000 }), coding);
  }

  constructor(session: Session, coding: Coding) {
    this.session = session.on('error', onError);
    this.recording = record(session, { title: 'Paceline demo' });
    this.#coding = coding;
    this.video = this.#newVideoSender();
    this.audio = createAudioSender({ session, onError });
  }

  /** Puts a new sender in place of the old, if `coding` is new. The receivers follow by themselves. */
  recode(coding: Coding): boolean {
    if (JSON.stringify(coding) === JSON.stringify(this.#coding)) return false;
    this.#coding = coding;
    this.video.close();
    this.video = this.#newVideoSender();
    return true;
  }

  receive({ channels }: Peer, destination: AudioNode, onFrame: (frame: VideoFrame) => void): Receivers {
    const { session } = this;
    const audio = createAudioReceiver({ session, channelId: channels.audioChannelId, destination, onError });
    const video = createVideoReceiver({ session, channelId: channels.channelId, syncTo: audio, onFrame, onError });
    return { audio, video };
  }

  #newVideoSender(): VideoSender {
    const { codec, repair, simulcast } = this.#coding;
    return createVideoSender({
      session: this.session,
      encoder: codec ? { codec } : {},
      channel: { repair },
      simulcast: simulcast && ENCODINGS,
      onError,
    });
  }
}
