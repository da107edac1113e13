import { createHash, createPrivateKey, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { checkKeys, checkRange, checkThat } from '@paceline/core';

/** Both in PEM. `cert` may be a chain, the server's own first. */
export interface Certificate {
  readonly cert: string;
  readonly key: string;
}

export interface DevelopmentCertificate extends Certificate {
  /** SHA-256, in hex: what `connect` and a browser's `serverCertificateHashes` pin. */
  readonly hash: string;
  readonly expiresAt: Date;
}

export interface CertificateOptions {
  /** 13 unless given. Browsers pin no certificate that lasts over 14. */
  days?: number;
  /** Names and addresses that it is for. Those of loopback unless given. */
  hosts?: readonly string[];
}

const HOUR_MS = 3_600_000;

/** A self-signed certificate of the one kind that browsers accept by its hash: ECDSA P-256, and short-lived. */
export async function createCertificate(options: CertificateOptions = {}): Promise<DevelopmentCertificate> {
  checkKeys('createCertificate', options, ['days', 'hosts']);
  const { days = 13, hosts = ['localhost', '127.0.0.1', '::1'] } = options;
  checkRange('days', days, 1, 14);
  const areNames = Array.isArray(hosts) && hosts.length > 0 && hosts.every((host) => typeof host === 'string' && host);
  checkThat('hosts', hosts, areNames, 'a list of names or addresses');

  // Backdated, for a peer whose clock is behind.
  const notBeforeDate = new Date(Date.now() - HOUR_MS);
  const expiresAt = new Date(notBeforeDate.getTime() + days * 24 * HOUR_MS);
  const altNames = hosts.map((host) =>
    isIP(host) ? { type: 7 as const, ip: host } : { type: 2 as const, value: host },
  );
  const { generate } = await import('selfsigned');
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'Paceline development' }], {
    keyType: 'ec',
    curve: 'P-256',
    algorithm: 'sha256',
    notBeforeDate,
    notAfterDate: expiresAt,
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'subjectAltName', altNames },
    ],
  });
  return { cert, key, hash: hashCertificate({ cert, key }), expiresAt };
}

/** Also checks the pair, since a stack given a bad one may fail only at the first handshake. */
export function hashCertificate({ cert, key }: Certificate): string {
  const parsed = parsePem('cert', () => new X509Certificate(cert));
  if (!parsed.checkPrivateKey(parsePem('key', () => createPrivateKey(key)))) {
    throw new TypeError('certificate.key is not the key of certificate.cert');
  }
  return createHash('sha256').update(parsed.raw).digest('hex');
}

function parsePem<Parsed>(name: string, parse: () => Parsed): Parsed {
  try {
    return parse();
  } catch (cause) {
    throw new TypeError(`certificate.${name} must be PEM text (the file's contents, not its path)`, { cause });
  }
}
