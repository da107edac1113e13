import {
  type ControllerFactory,
  createSession,
  type DatagramTransport,
  type Session,
  type SessionStats,
} from 'paceline';
import type { FrameMeter } from './meter.js';
import { MAX_AGE_MS, readStamp, STAMP_BYTES, startCamera } from './video.js';

/** Video on its way from one transport to another. */
export interface Stream {
  /** Those whose fate is known so far. */
  packets(): { arrived: number; lost: number };
  stats?(): SessionStats;
  stop(): void;
}

export function sendVideo(transport: DatagramTransport, controller: ControllerFactory): Session {
  const session = createSession({ transport, controller });
  const stopCamera = startCamera(
    () => session.targetBitrate,
    (frame) => session.send(frame, { maxAgeMs: MAX_AGE_MS }),
  );
  return session.on('close', stopCamera);
}

export function receiveVideo(transport: DatagramTransport, controller: ControllerFactory, meter: FrameMeter): Session {
  return createSession({ transport, controller }).on('message', (frame) => meter.add(readStamp(frame), frame.length));
}

type Ends = readonly [sender: DatagramTransport, receiver: DatagramTransport];

/** With Paceline: the encoder follows the controller. */
export function streamControlled([near, far]: Ends, controller: ControllerFactory, meter: FrameMeter): Stream {
  const sessions = [sendVideo(near, controller), receiveVideo(far, controller, meter)] as const;
  const [sender] = sessions;
  for (const session of sessions) session.on('error', (error) => console.error(`${controller.name}: ${error.message}`));
  return {
    packets: (): { arrived: number; lost: number } => {
      const { packetsAcked, packetsLost } = sender.stats();
      return { arrived: packetsAcked, lost: packetsLost };
    },
    stats: (): SessionStats => sender.stats(),
    stop(): void {
      for (const session of sessions) session.close();
    },
  };
}

/** After the frame's stamp: the datagram's number in the stream, and how many the frame has. */
const HEADER_BYTES = STAMP_BYTES + 8;

/** Without Paceline: frames at a fixed rate, cut into datagrams and written as fast as the transport takes them. */
export function streamUncontrolled([near, far]: Ends, bitrate: number, meter: FrameMeter): Stream {
  const waiting: Uint8Array[] = [];
  const piecesOfFrame = new Map<number, number>();
  let written = 0;
  let arrived = 0;
  let highest = -1;

  function write(): void {
    while (waiting[0] && near.send(waiting[0])) waiting.shift();
  }

  function cut(frame: Uint8Array): void {
    const pieceBytes = near.maxDatagramSize - HEADER_BYTES;
    for (let offset = 0; offset < frame.length; offset += pieceBytes) {
      const datagram = new Uint8Array(HEADER_BYTES + Math.min(pieceBytes, frame.length - offset));
      datagram.set(frame.subarray(0, STAMP_BYTES));
      const view = new DataView(datagram.buffer, STAMP_BYTES);
      view.setUint32(0, written++);
      view.setUint32(4, Math.ceil(frame.length / pieceBytes));
      waiting.push(datagram);
    }
    write();
  }

  function onDatagram(datagram: Uint8Array): void {
    const stamp = readStamp(datagram);
    const view = new DataView(datagram.buffer, datagram.byteOffset + STAMP_BYTES);
    const pieces = (piecesOfFrame.get(stamp.index) ?? 0) + 1;
    piecesOfFrame.set(stamp.index, pieces);
    arrived++;
    highest = Math.max(highest, view.getUint32(0));
    meter.add(stamp, datagram.length - HEADER_BYTES, pieces === view.getUint32(4));
  }

  const stopCamera = startCamera(() => bitrate, cut);
  const ignore = (): void => {};
  near.listen({ onDatagram: ignore, onWritable: write, onClose: stopCamera });
  far.listen({ onDatagram, onWritable: ignore, onClose: ignore });
  return {
    packets: (): { arrived: number; lost: number } => ({ arrived, lost: highest + 1 - arrived }),
    stop(): void {
      stopCamera();
      near.close();
      far.close();
    },
  };
}
