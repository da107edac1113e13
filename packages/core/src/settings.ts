import type { ChannelOptions, Repair, SendOptions, SessionOptions } from './api.js';
import { checkChoice, checkKeys, checkRange, checkThat, clamp } from './checks.js';
import { type Clock, systemClock } from './clock.js';
import type { ControllerFactory } from './controller.js';
import { MAX_MESSAGE_BYTES, MIN_DATAGRAM_BYTES } from './limits.js';
import type { ReceiverHalfFactory } from './receiver-half.js';
import { checkReceiverHalfValues } from './receiver-half-runner.js';
import { isReceiverHalfName } from './wire/control.js';

const REPAIRS: readonly Repair[] = ['none', 'retransmit', 'fec', 'auto', 'reliable'];
const MAX_BITRATE = 1e12;
/** The most that `setTimeout` takes. */
const MAX_TIMEOUT_MS: number = 2 ** 31 - 1;

/** A session's options, checked and with their defaults. */
export interface Settings {
  readonly minBitrate: number;
  readonly startBitrate: number;
  readonly maxBitrate: number;
  readonly idleTimeoutMs: number;
  readonly maxQueueBytes: number;
  readonly repair: Repair;
  readonly receiverHalves: readonly ReceiverHalfFactory[];
  readonly clock: Clock;
  readonly random: () => number;
}

export type ChannelSettings = Readonly<Required<ChannelOptions>>;

export const DEFAULT_CHANNEL: ChannelSettings = {
  priority: 0,
  weight: 1,
  minBitrate: 0,
  maxBitrate: Infinity,
  maxAgeMs: Infinity,
  repair: 'none',
};

function checkMethods(name: string, value: unknown, methods: readonly string[]): void {
  const isValid = methods.every((method) => typeof Object(value)[method] === 'function');
  checkThat(name, value, isValid, `an object with ${methods.join('(), ')}()`);
}

function checkReceiverHalf(name: string, half: ReceiverHalfFactory): ReceiverHalfFactory {
  checkMethods(name, half, ['create']);
  checkThat(`${name}.name`, half.name, isReceiverHalfName(half.name), '1 to 32 printable ASCII characters');
  return half;
}

export function checkController(factory: ControllerFactory): void {
  const isValid = typeof factory?.create === 'function' && typeof factory.name === 'string';
  checkThat('controller', factory, isValid, 'an object with a name and create(), such as glide() returns');
  if (!factory.receiver) return;
  checkReceiverHalf('controller.receiver.half', factory.receiver.half);
  checkReceiverHalfValues('controller.receiver.settings', factory.receiver.settings);
}

export function readSessionOptions(options: SessionOptions): Settings {
  checkKeys('createSession', options, [
    'transport',
    'controller',
    'minBitrate',
    'startBitrate',
    'maxBitrate',
    'idleTimeoutMs',
    'maxQueueBytes',
    'repair',
    'receiverHalves',
    'clock',
    'random',
  ]);
  const { transport, clock = systemClock, random = Math.random, receiverHalves = [] } = options;
  checkMethods('transport', transport, ['send', 'listen', 'close']);
  checkRange('transport.maxDatagramSize', transport.maxDatagramSize, MIN_DATAGRAM_BYTES, Infinity);
  checkRange('transport.overheadBytes', transport.overheadBytes ?? 0, 0, 1000);
  checkMethods('clock', clock, ['now', 'setTimer']);
  checkThat('random', random, typeof random === 'function', 'a function');
  checkThat('receiverHalves', receiverHalves, Array.isArray(receiverHalves), 'an array');

  // A default gives way to the limits that were given.
  const given = (name: 'minBitrate' | 'startBitrate' | 'maxBitrate'): number[] =>
    options[name] === undefined ? [] : [checkRange(name, options[name], name === 'minBitrate' ? 0 : 1, MAX_BITRATE)];
  const rates = [...given('minBitrate'), ...given('startBitrate'), ...given('maxBitrate')];
  const maxBitrate = options.maxBitrate ?? Math.max(100e6, ...rates);
  const minBitrate = checkRange('minBitrate', options.minBitrate ?? Math.min(30_000, ...rates), 0, maxBitrate);
  const startBitrate = options.startBitrate ?? clamp(300_000, minBitrate, maxBitrate);
  return {
    minBitrate,
    startBitrate: checkRange('startBitrate', startBitrate, minBitrate, maxBitrate),
    maxBitrate,
    idleTimeoutMs: checkRange('idleTimeoutMs', options.idleTimeoutMs ?? 30_000, 10, MAX_TIMEOUT_MS),
    maxQueueBytes: checkRange('maxQueueBytes', options.maxQueueBytes ?? 8 << 20, 1, 2 ** 32),
    repair: checkChoice('repair', options.repair ?? 'none', REPAIRS),
    receiverHalves: receiverHalves.map((half, index) => checkReceiverHalf(`receiverHalves[${index}]`, half)),
    clock,
    random,
  };
}

/** What is not given stays as in `current`. */
export function readChannelOptions(options: ChannelOptions, current: ChannelSettings): ChannelSettings {
  checkKeys('channel', options, Object.keys(DEFAULT_CHANNEL));
  const maxBitrate = checkRange('maxBitrate', options.maxBitrate ?? current.maxBitrate, 0, Infinity);
  return {
    priority: checkRange('priority', options.priority ?? current.priority, -1000, 1000),
    weight: checkRange('weight', options.weight ?? current.weight, 0.001, 1e6),
    minBitrate: checkRange(
      'minBitrate',
      options.minBitrate ?? current.minBitrate,
      0,
      Math.min(maxBitrate, MAX_BITRATE),
    ),
    maxBitrate,
    maxAgeMs: checkRange('maxAgeMs', options.maxAgeMs ?? current.maxAgeMs, 0, Infinity),
    repair: checkChoice('repair', options.repair ?? current.repair, REPAIRS),
  };
}

const SEND_KEYS: readonly string[] = ['maxAgeMs'];

export function readMaxAgeMs(options: SendOptions | undefined, defaultMs: number): number {
  if (options === undefined) return defaultMs;
  checkKeys('send', options, SEND_KEYS);
  return checkRange('maxAgeMs', options.maxAgeMs ?? defaultMs, 0, Infinity);
}

export function readMessage(data: ArrayBufferView | ArrayBuffer): Uint8Array {
  const isView = ArrayBuffer.isView(data);
  checkThat('a message', data, isView || data instanceof ArrayBuffer, 'a Uint8Array, another view or an ArrayBuffer');
  checkRange("a message's length in bytes", data.byteLength, 0, MAX_MESSAGE_BYTES);
  if (data instanceof Uint8Array) return data;
  return isView ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : new Uint8Array(data);
}
