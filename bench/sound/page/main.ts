// Publishes a flash and a beep through the relay, and watches them on a second session.
import { connect, createSession, glide, type Session } from 'paceline';
import {
  createAudioReceiver,
  createAudioSender,
  createVideoReceiver,
  createVideoSender,
  sendAudioTrack,
} from 'paceline/media';
import { ask, fail } from '../../webrtc/page/host.js';
import { type CallRecord, MAX_DELAY_MS, type Plan, type Totals } from '../plan.js';
import { listen, startSource, watch } from './cues.js';

const sleep = (delayMs: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, delayMs));

async function record({ publishUrl, watchUrl, certificateHash, warmupMs, durationMs }: Plan): Promise<CallRecord> {
  const open = async (url: string): Promise<Session> =>
    createSession({ transport: await connect(url, { certificateHash }), controller: glide() }).on('error', fail);
  const times = { cuesMs: [], flashesMs: [], beepsMs: [] };
  const { destination, silentMs } = await listen(times.beepsMs);

  const publisher = await open(publishUrl);
  const viewer = await open(watchUrl);
  const sound = createAudioReceiver({ session: viewer, destination, onError: fail });
  const picture = createVideoReceiver({
    session: viewer,
    syncTo: sound,
    onFrame: watch(times.flashesMs),
    onError: fail,
  });
  const camera = createVideoSender({ session: publisher, onError: fail });
  const microphone = startSource(times.cuesMs, (frame) => camera.send(frame));
  await sendAudioTrack(microphone, createAudioSender({ session: publisher, onError: fail }));
  const totals = (): Totals => ({
    atMs: performance.now(),
    sound: sound.stats(),
    videoBytes: viewer.stats().channels[1]?.payloadBytesReceived ?? 0,
    frozenMs: picture.stats().frozenMs,
    silentMs: silentMs(),
  });

  await ask('/start');
  await sleep(warmupMs);
  const afterWarmup = totals();
  await sleep(durationMs);
  const atEnd = totals();
  await sleep(MAX_DELAY_MS);
  return { ...times, afterWarmup, atEnd };
}

ask<Plan>('/plan')
  .then(record)
  .then((result) => ask('/record', result), fail);
