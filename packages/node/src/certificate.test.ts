import { X509Certificate } from 'node:crypto';
import { expect, it } from 'vitest';
import { createCertificate, hashCertificate } from './certificate.js';

it('makes what a browser will pin: P-256, valid now, for at most 14 days', async () => {
  const { cert, hash, expiresAt } = await createCertificate({ days: 14 });
  const parsed = new X509Certificate(cert);
  const [fromMs, toMs] = [Date.parse(parsed.validFrom), Date.parse(parsed.validTo)];
  expect(parsed.publicKey.asymmetricKeyDetails.namedCurve).toBe('prime256v1');
  expect(fromMs).toBeLessThan(Date.now() - 60_000);
  expect(toMs - fromMs).toBe(14 * 86_400_000);
  expect(Math.abs(expiresAt - toMs)).toBeLessThan(1000);
  expect(hash).toBe(parsed.fingerprint256.replaceAll(':', '').toLowerCase());
  expect([parsed.checkHost('localhost'), parsed.checkIP('127.0.0.1'), parsed.checkIP('::1')]).not.toContain(undefined);
});

it.each([
  [{ days: 15 }, 'days must be a number from 1 to 14'],
  [{ hosts: 'localhost' }, 'hosts must be a list'],
  [{ host: 'localhost' }, 'no option "host"'],
])('refuses %j', (options, message) => expect(createCertificate(options)).rejects.toThrow(message));

it('names the bad half of a pair', async () => {
  const [one, other] = await Promise.all([createCertificate(), createCertificate()]);
  expect(() => hashCertificate({ ...one, key: other.key })).toThrow('is not the key of');
  expect(() => hashCertificate({ ...one, cert: 'cert.pem' })).toThrow('certificate.cert must be PEM text');
  expect(() => hashCertificate({ cert: one.cert })).toThrow('certificate.key must be PEM text');
});
