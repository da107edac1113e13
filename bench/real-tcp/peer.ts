// One end of the video, inside a namespace. It says when it is ready, and answers each message from its parent.
import type { DatagramTransport, Session } from 'paceline';
import { connect, connectUdp, listen, listenUdp } from 'paceline/node';
import { type FrameFigures, FrameMeter } from '../live/meter.js';
import { receiveVideo, sendVideo } from '../live/streams.js';
import { createController } from '../support/controllers.js';
import { BOTTLENECK, RECEIVER_ADDRESS } from './network.js';

export interface Endpoint {
  port: number;
  certificateHash?: string;
}

/** Since the last reading. */
export interface Reading extends FrameFigures {
  wireBitrate: number;
}

const [role, carrier, name = ''] = process.argv.slice(2);
const controller = createController(name, BOTTLENECK.bitrate);
const host = RECEIVER_ADDRESS;

function tell(message: object): void {
  process.send?.(message);
}

function fail(error: Error): void {
  throw new Error(`${name} over ${carrier}: ${error.message}`);
}

const watch = (session: Session): Session => session.on('error', (error) => process.nextTick(fail, error));

async function receive(): Promise<void> {
  const meter = new FrameMeter();
  let session: Session | undefined;
  const onConnection = (transport: DatagramTransport): void => {
    session = watch(receiveVideo(transport, controller, meter));
  };
  const server = await (carrier === 'UDP'
    ? listenUdp({ host, onConnection })
    : listen({ host, onConnection, spread: carrier === 'HTTP/3' }));
  if ('protocol' in server && server.protocol !== 'http3') fail(new Error('run this through scripts/node24.mjs'));

  let last = { atMs: 0, bytes: 0 };
  process.on('message', () => {
    const now = { atMs: performance.now(), bytes: session?.stats().bytesReceived ?? 0 };
    tell({ ...meter.read(), wireBitrate: ((now.bytes - last.bytes) * 8000) / (now.atMs - last.atMs) });
    meter.restart();
    last = now;
  });
  tell({ port: server.port, certificateHash: 'certificateHash' in server ? server.certificateHash : undefined });
}

function send(): void {
  process.once('message', async ({ port, certificateHash }: Endpoint) => {
    const connecting =
      carrier === 'UDP' ? connectUdp({ host, port }) : connect(`https://${host}:${port}/`, { certificateHash });
    watch(sendVideo(await connecting, controller));
    tell({});
  });
  tell({});
}

process.on('disconnect', () => process.exit());
if (role === 'receiver') await receive();
else send();
