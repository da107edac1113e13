// Makes one call to itself, and reports when each picture was captured and shown.
import { type CallRecord, FRAME_RATE, LINGER_MS, type Plan, type Shown } from '../plan.js';
import { ask, fail } from './host.js';
import { createSource, readNumber } from './source.js';
import { DIALS } from './systems.js';

const sleepUntil = (atMs: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, atMs - performance.now()));

async function record(plan: Plan): Promise<CallRecord> {
  const source = createSource(new Uint8Array(await (await fetch('/clip')).arrayBuffer()));
  const capturedAtMs: number[] = [];
  const shown: Shown[] = [];
  async function onFrame(frame: VideoFrame): Promise<void> {
    const atMs = performance.now();
    const number = await readNumber(frame);
    // A picture too coarse to read could claim a number that is yet to come.
    if ((capturedAtMs[number] ?? Infinity) <= atMs) shown.push({ number, atMs, height: frame.displayHeight });
    frame.close();
  }

  await sleepUntil(performance.now() + plan.settleMs);
  const call = await DIALS[plan.system](plan, (frame) => void onFrame(frame).catch(fail));
  await ask('/start');
  const startMs = performance.now();
  async function film(untilMs: number): Promise<void> {
    for (let number = capturedAtMs.length; number < Math.round((untilMs * FRAME_RATE) / 1000); number++) {
      await sleepUntil(startMs + (1000 * number) / FRAME_RATE);
      const nowMs = performance.now();
      capturedAtMs.push(nowMs);
      call.send(source(number, nowMs));
    }
  }

  await film(plan.warmupMs);
  const afterWarmup = call.totals();
  await film(plan.durationMs);
  const atEnd = await call.totals();
  await sleepUntil(performance.now() + LINGER_MS);
  return { capturedAtMs, shown: shown.sort((a, b) => a.atMs - b.atMs), afterWarmup: await afterWarmup, atEnd };
}

ask<Plan>('/plan')
  .then(record)
  .then((result) => ask('/record', result), fail);
