import { isUtf8 } from 'node:buffer';

export interface DecodedText {
  /** With `\n` for every line end, and U+FFFD for each byte that made no sense. */
  text: string;
  /** What keeps the text from being trusted. */
  problem?: string;
}

/** Reads the bytes of a text file in any Unicode encoding, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = encodingOf(buffer);
  if (encoding === 'utf-8') {
    const text = tidy(buffer.toString('utf8'));
    if (isUtf8(buffer)) return { text };
    return { text, problem: 'this file is not UTF-8: it seems to be in a legacy code page. Save it as UTF-8.' };
  }
  const text = tidy(
    encoding.startsWith('utf-32') ? decodeUtf32(buffer, encoding) : new TextDecoder(encoding).decode(buffer),
  );
  if (!text.includes('\ufffd')) return { text };
  return {
    text,
    problem: `this file starts as ${encoding.toUpperCase()} and goes on as something else. Save it as UTF-8.`,
  };
}

// Without a mark, the zero bytes of the first character tell, as in section 5.2 of the YAML specification.
function encodingOf([a, b, c, d]: Buffer): string {
  if (a === 0 && b === 0 && (c === 0 || c === 0xfe)) return 'utf-32be';
  if (c === 0 && d === 0 && (b === 0 || (a === 0xff && b === 0xfe))) return 'utf-32le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  return 'utf-8';
}

function decodeUtf32(buffer: Buffer, encoding: string): string {
  let text = '';
  for (let at = 0; at + 4 <= buffer.length; at += 4) {
    const code = encoding === 'utf-32le' ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd';
  }
  return buffer.length % 4 === 0 ? text : `${text}\ufffd`;
}

// Joining files leaves a mark at the start of a line, and `copy` on Windows leaves Ctrl-Z at the end.
function tidy(text: string): string {
  const lines = text.replace(/\r\r?\n|\r/g, '\n').replace(/^\ufeff+/gm, '');
  return lines.replace('\x1a', (found, at: number) => (lines.slice(at + 1).trim() === '' ? '' : found));
}
