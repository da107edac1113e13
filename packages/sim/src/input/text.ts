import { InputError } from './error.js';

const RECORD_SEPARATOR = 0x1e;

function detectEncoding([first, second]: Uint8Array): string {
  // Without a mark, the zero half of an ASCII character gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== undefined)) return 'utf-16be';
  return 'utf-8';
}

/** A file's bytes as text: UTF-8 or UTF-16, with or without a byte order mark. Every line ends in `\n`. */
export function decodeText(bytes: Uint8Array, file?: string): string {
  // A log that a crash cut short may end within a character, or with zeros.
  if (bytes[0] === RECORD_SEPARATOR && bytes[1] !== 0) return new TextDecoder().decode(bytes).replaceAll('\0', '');
  const notText = (): InputError => new InputError('this is not UTF-8 or UTF-16 text; save it as UTF-8', { file });
  let text: string;
  try {
    text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw notText();
  }
  if (text.includes('\0')) throw notText();
  return text.replace(/\r\n?/g, '\n');
}
