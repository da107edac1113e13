import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SIMULATED_VIDEO } from '../live/video.js';
import { createController } from '../support/controllers.js';
import { p95FrameDelayMs, simulateSeeds } from '../support/seeds.js';
import { BOTTLENECK, RECEIVER_ADDRESS, TestNetwork } from './network.js';
import type { Endpoint, Reading } from './peer.js';

/** The last shows whether spreading takes anything from TCP. */
export const CARRIERS = ['UDP', 'HTTP/3', 'HTTP/3, spread off'] as const;
export const RIVALS = ['cubic', 'bbr'] as const;

/** The video runs alone, then TCP joins it and they settle, then they are measured. iperf3 takes whole seconds. */
const SECONDS = { alone: 2, settling: 8, measured: 40 };
export const CONTEST_MS = 1000 * (SECONDS.alone + SECONDS.settling + SECONDS.measured);

const TCP_PACKET_BYTES = 1500;
/** Less IPv4, TCP and its timestamps. */
const TCP_PAYLOAD_BYTES = 1448;

export interface Entrant {
  name: string;
  carrier: (typeof CARRIERS)[number];
}

export interface Outcome {
  /** The video's part of the wire bytes that both flows delivered. */
  share: number;
  p95DelayMs: number;
}

/** Rejects if the process ends first. */
function nextMessage<Message>(peer: ChildProcess): Promise<Message> {
  return new Promise((resolve, reject) => {
    peer.once('message', resolve).once('error', reject);
    peer.once('exit', () => reject(new Error('One end of the video stopped early.')));
  });
}

function ask<Answer>(peer: ChildProcess, question: object = {}): Promise<Answer> {
  peer.send(question);
  return nextMessage(peer);
}

async function runTcp(network: TestNetwork, rival: string): Promise<number> {
  const flags = `--congestion ${rival} --omit ${SECONDS.settling} --time ${SECONDS.measured} --json`;
  const client = network.spawn('sender', ['iperf3', '--client', RECEIVER_ADDRESS, ...flags.split(' ')]);
  const [output] = await Promise.all([text(client.stdout as NodeJS.ReadableStream), once(client, 'exit')]);
  const { error, end } = JSON.parse(output);
  if (error) throw new Error(`iperf3 with ${rival}: ${error}`);
  return (end.sum_received.bits_per_second * TCP_PACKET_BYTES) / TCP_PAYLOAD_BYTES;
}

async function readVideo(receiver: ChildProcess): Promise<Reading> {
  await sleep(1000 * SECONDS.settling);
  await ask(receiver);
  await sleep(1000 * SECONDS.measured);
  return ask(receiver);
}

/** Builds a network and starts its processes, which is heavy work, and returns the contest to run on it. */
export async function prepare({ name, carrier }: Entrant, rival: string): Promise<() => Promise<Outcome>> {
  const network = new TestNetwork();
  const peer = [process.execPath, ...process.execArgv, fileURLToPath(new URL('peer.ts', import.meta.url))];
  const start = (end: 'sender' | 'receiver'): ChildProcess =>
    network.spawn(end, [...peer, end, carrier, name], { stdio: ['ignore', 2, 2, 'ipc'], serialization: 'advanced' });
  const [sender, receiver] = [start('sender'), start('receiver')];
  network.spawn('receiver', ['iperf3', '--server', '--one-off'], { stdio: 'ignore' });
  const [endpoint] = await Promise.all([nextMessage<Endpoint>(receiver), nextMessage(sender)]);

  return async (): Promise<Outcome> => {
    await ask(sender, endpoint);
    await sleep(1000 * SECONDS.alone);
    const [tcpBitrate, { wireBitrate, p95DelayMs }] = await Promise.all([runTcp(network, rival), readVideo(receiver)]);
    if (sender.exitCode !== null) throw new Error(`${name} over ${carrier} stopped early.`);
    network.remove();
    return { share: wireBitrate / (wireBitrate + tcpBitrate), p95DelayMs };
  };
}

/** The same contest against the simulator's CUBIC. */
export function predict({ name, carrier }: Entrant): Outcome {
  const { bitrate, queueMs } = BOTTLENECK;
  const controller = createController(name, bitrate);
  const quic = carrier === 'UDP' ? undefined : ({ window: 'quiche', spread: carrier === 'HTTP/3' } as const);
  const mean = simulateSeeds({
    duration: `${CONTEST_MS}ms`,
    warmup: `${SECONDS.alone + SECONDS.settling}s`,
    link: { bitrate: `${bitrate}bps`, delay: '0.1ms', queue: { time: `${queueMs}ms` }, reverse: { bitrate: '1Gbps' } },
    flows: [
      { controller, source: SIMULATED_VIDEO, quic },
      { tcp: 'cubic', start: `${SECONDS.alone}s`, packetBytes: TCP_PACKET_BYTES, delayedAcks: true },
    ],
  });
  return { share: 1 - mean(({ tcpShare }) => tcpShare), p95DelayMs: mean(p95FrameDelayMs) };
}
