import { afterEach, expect, it, vi } from 'vitest';
import { connect, parseHash } from './connect.js';
import { sealProbe } from './spread/probe.js';
import { mockWebTransport, settle } from './testing/mock.js';

const URL_WITH_TOKEN = 'https://video.example.com/call?token=secret';
const HASH = Uint8Array.from({ length: 32 }, (_, i) => i * 8);
const HEX = Buffer.from(HASH).toString('hex');

/** Stands in for the browser's constructor, and gives the list of what it was asked for. */
function browser(handshake = (mock) => mock.ready.resolve()) {
  const opened = [];
  function WebTransport(url, options) {
    const mock = mockWebTransport();
    opened.push({ url: `${url}`, options, mock });
    handshake(mock);
    return mock.webTransport;
  }
  vi.stubGlobal('WebTransport', WebTransport);
  return opened;
}

afterEach(() => vi.unstubAllGlobals());

it.each([HEX, HASH])('asks for low latency and real datagrams, and pins a certificate', async (certificateHash) => {
  const opened = browser();
  const transport = await connect(URL_WITH_TOKEN, { certificateHash });
  const serverCertificateHashes = [{ algorithm: 'sha-256', value: HASH }];
  const [{ url, options, mock }] = opened;
  expect(url).toBe(URL_WITH_TOKEN);
  expect(options).toEqual({ congestionControl: 'low-latency', requireUnreliable: true, serverCertificateHashes });
  expect(transport.webTransport).toBe(mock.webTransport);
  expect(transport.send(Uint8Array.of(1))).toBe(true);
  await settle();
  expect(mock.written).toEqual([Uint8Array.of(1)]);
});

it.each([
  [true, ['https://video.example.com/.paceline/1/9-8']],
  [false, []],
])('with spread %s, answers an invitation with %j, which has no token', async (spread, urls) => {
  const opened = browser();
  const transport = await connect(URL_WITH_TOKEN, { certificateHash: HEX, spread });
  transport.listen({ onDatagram() {}, onWritable() {}, onClose() {} });
  opened[0].mock.arrive(sealProbe(Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0b11, 0, 1, 0, 9, 8)));
  await settle();
  expect(opened.slice(1).map(({ url }) => url)).toEqual(urls);
  for (const { options } of opened) expect(options).toEqual(opened[0].options);
});

it.each([
  ['fails', (mock) => mock.ready.reject(new Error('Opening handshake failed.')), 'Opening handshake failed'],
  ['never ends', () => {}, 'no answer in 5 ms'],
])('names the origin alone, and closes, when the handshake %s', async (_, handshake, reason) => {
  const opened = browser(handshake);
  const error = await connect(URL_WITH_TOKEN, { timeoutMs: 5 }).catch((error) => error);
  expect(error.message).toBe(
    `Cannot connect to https://video.example.com: ${reason}. Check the server, and its certificate or certificateHash.`,
  );
  expect(opened[0].mock.closeCalls).toBe(1);
});

it('says where to find a WebTransport when there is none', async () => {
  vi.stubGlobal('WebTransport', undefined);
  await expect(connect(URL_WITH_TOKEN)).rejects.toThrow('"paceline/node"');
});

it.each([
  ['http://example.com/', {}, 'url must be an https:// URL'],
  [URL_WITH_TOKEN, { hash: HEX }, 'no option "hash"'],
  [URL_WITH_TOKEN, { spread: 4 }, 'spread must be one of true, false'],
  [URL_WITH_TOKEN, { timeoutMs: 0 }, 'timeoutMs must be a number'],
])('refuses %s with %j, and opens nothing', async (url, options, message) => {
  const opened = browser();
  await expect(connect(url, options)).rejects.toThrow(message);
  expect(opened).toEqual([]);
});

it("reads a hash, also in OpenSSL's form, into a buffer of its own, and refuses what is no hash", () => {
  expect(parseHash(`${HEX.toUpperCase().match(/../g).join(':')}\n`)).toEqual(HASH);
  expect(new Uint8Array(parseHash(Buffer.from(HASH)).buffer)).toEqual(HASH);
  for (const bad of ['', 'abcd', 'g'.repeat(64), HEX.slice(1), HASH.subarray(1), null]) {
    expect(() => parseHash(bad)).toThrow('certificateHash must be a SHA-256 hash');
  }
});
