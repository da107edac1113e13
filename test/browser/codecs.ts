// Runs in the page: real codecs, on sessions that are joined in memory.
import { createSession } from 'paceline';
import { createVideoReceiver, createVideoSender } from 'paceline/media';
import { fixedRate } from '../../bench/support/fixed-rate.js';
import { readMessage } from '../../packages/media/src/wire/message.js';

function sessionPair(bitrate = 1e6) {
  const listeners = [];
  return [0, 1].map((end) => {
    const transport = {
      maxDatagramSize: 1200,
      listen: (listener) => listeners.push(listener),
      send(datagram) {
        queueMicrotask(() => listeners[1 - end].onDatagram(datagram));
        return true;
      },
      close() {},
    };
    return createSession({ transport, controller: fixedRate(bitrate) });
  });
}

/** They move at different speeds, so every picture differs, and depends on the one before. */
function drawSquares(context, number) {
  context.fillStyle = 'navy';
  context.fillRect(0, 0, 256, 144);
  for (let square = 0; square < 40; square++) {
    context.fillStyle = `hsl(${47 * square} 80% 60%)`;
    context.fillRect((61 * square + number * (1 + (square % 5))) % 240, (37 * square + number) % 128, 16, 16);
  }
}

function checksum(frame) {
  const context = new OffscreenCanvas(frame.displayWidth, frame.displayHeight).getContext('2d');
  context.drawImage(frame, 0, 0);
  const { data } = context.getImageData(0, 0, frame.displayWidth, frame.displayHeight);
  return data.reduce((sum, byte) => (Math.imul(sum, 31) + byte) | 0, 0);
}

async function until(isDone) {
  while (!isDone()) await new Promise((resolve) => setTimeout(resolve, 2));
}

/** Turns the source a quarter at a time, as a phone would, and gives the shape of each picture received. */
export async function turn() {
  const [shapes, errors] = [[], []];
  const onError = (error) => errors.push(error.message);
  const [near, far] = sessionPair();
  const sender = createVideoSender({ session: near, onError, channel: { maxAgeMs: Infinity } });
  const onFrame = (frame) => {
    shapes.push([frame.rotation, frame.displayWidth, frame.displayHeight]);
    frame.close();
  };
  createVideoReceiver({ session: far, onFrame, onError });
  const { canvas } = new OffscreenCanvas(256, 144).getContext('2d');
  for (const [number, rotation] of [0, 90, 180].entries()) {
    const frame = new VideoFrame(canvas, { timestamp: 40_000 * number, rotation });
    sender.send(frame);
    frame.close();
    await until(() => shapes.length > number || errors.length > 0);
  }
  for (const session of [near, far]) session.close();
  return { shapes, errors };
}

/** Offers 1080 lines, at a rate that affords them, until a picture is shown. Gives its height. */
export async function outgrow(codec) {
  const errors = [];
  const onError = (error) => errors.push(error.message);
  const [near, far] = sessionPair(4e6);
  const sender = createVideoSender({ session: near, encoder: { codec }, onError });
  let height = 0;
  const onFrame = (frame) => {
    height ||= frame.displayHeight;
    frame.close();
  };
  createVideoReceiver({ session: far, onFrame, onError });
  const { canvas } = new OffscreenCanvas(1920, 1080).getContext('2d');
  while (!height && errors.length === 0) {
    const frame = new VideoFrame(canvas, { timestamp: Math.round(1000 * performance.now()) });
    sender.send(frame);
    frame.close();
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  for (const session of [near, far]) session.close();
  return { height, errors };
}

/** One stream goes to two receivers, less some frames for the second. Gives their pictures' checksums, by number. */
export async function damage({ encoder, frames, withheld, keyFrameAt }) {
  const errors = [];
  const onError = (error) => errors.push(error.message);
  const [origin, relay, onward, viewer] = [...sessionPair(), ...sessionPair()];
  const [whole, damaged] = [relay, viewer].map((session) => {
    const pictures = {};
    const onFrame = (frame) => {
      pictures[frame.timestamp / 40_000] = checksum(frame);
      frame.close();
    };
    return { pictures, receiver: createVideoReceiver({ session, onFrame, onError, maxDelayMs: 0 }) };
  });
  relay.channel(1).on('message', (bytes) => {
    const message = readMessage(bytes);
    if (message.type !== 'delta' || !withheld.includes(message.timestampUs / 40_000)) onward.channel(1).send(bytes);
  });

  // A clock that keeps step with the frames, however long they take.
  let number = 0;
  const clock = { now: () => 40 * number, setTimer: () => () => {} };
  const sender = createVideoSender({ session: origin, encoder, onError, clock, channel: { maxAgeMs: Infinity } });
  const context = new OffscreenCanvas(256, 144).getContext('2d');
  for (; number < frames && errors.length === 0; number++) {
    if (number === keyFrameAt) sender.requestKeyFrame();
    drawSquares(context, number);
    const frame = new VideoFrame(context.canvas, { timestamp: 40_000 * number });
    sender.send(frame);
    frame.close();
    await until(() => number in whole.pictures || errors.length > 0);
  }
  await until(() => frames - 1 in damaged.pictures || errors.length > 0);
  for (const session of [origin, relay, onward, viewer]) session.close();
  return { whole: whole.pictures, damaged: damaged.pictures, errors };
}
