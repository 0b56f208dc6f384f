// No well-kept JavaScript library reads ORC. The row count, though, is one field of a file's footer.
import { inflateRawSync } from 'node:zlib';
import type { Store, StoredObject } from '@runyard/reconciler';
import { unsnappy } from '../streams/blocks.ts';

/** The postscript is at most 255 bytes, and the file's last byte is its length. */
const POSTSCRIPT_BYTES = 256;
const POSTSCRIPT = { footerLength: 1, compression: 2, blockSize: 3 };
const FOOTER = { numberOfRows: 6 };
const CODEC = { none: 0, zlib: 1, snappy: 2, lzo: 3, lz4: 4, zstd: 5 };

export async function orcRowCount(store: Store, { location, size }: StoredObject): Promise<number> {
  const tail = await store.readRange(location, Math.max(0, size - POSTSCRIPT_BYTES), size);
  const postscriptLength = (tail.at(-1) ?? 0) + 1;
  const postscript = tail.subarray(-postscriptLength, -1);
  if (!Buffer.from(postscript).includes('ORC')) throw new Error('it does not end as an ORC file does');
  const footerEnd = size - postscriptLength;
  const stored = await store.readRange(location, footerEnd - numberIn(postscript, POSTSCRIPT.footerLength), footerEnd);
  const codec = numberIn(postscript, POSTSCRIPT.compression);
  const blockSize = numberIn(postscript, POSTSCRIPT.blockSize);
  return numberIn(codec === CODEC.none ? stored : await inflate(stored, codec, blockSize), FOOTER.numberOfRows);
}

/** Each chunk has a header of three bytes: its length, doubled, plus one if it is stored as it is. */
async function inflate(stored: Uint8Array, codec: number, blockSize: number): Promise<Uint8Array> {
  const { decompressLz4Raw, decompressZstd } = await import('hyparquet-compressors');
  const chunks: Uint8Array[] = [];
  for (let rest = Buffer.from(stored); rest.length > 0;) {
    const header = rest.readUIntLE(0, 3);
    const chunk = rest.subarray(3, 3 + (header >> 1));
    rest = rest.subarray(3 + (header >> 1));
    if (header & 1) chunks.push(chunk);
    else if (codec === CODEC.zlib) chunks.push(inflateRawSync(chunk));
    else if (codec === CODEC.snappy) chunks.push(await unsnappy(chunk));
    else if (codec === CODEC.lz4) chunks.push(decompressLz4Raw(chunk, blockSize));
    else if (codec === CODEC.zstd) chunks.push(decompressZstd(chunk));
    else throw new Error(`its codec (${codec === CODEC.lzo ? 'LZO' : codec}) is not one that Runyard reads`);
  }
  return Buffer.concat(chunks);
}

/** A number field of a Protocol Buffers message. These two messages hold only numbers and sized fields. */
function numberIn(message: Uint8Array, field: number): number {
  let at = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = message[at++] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  };
  while (at < message.length) {
    const tag = varint();
    const value = varint();
    if (tag === field << 3) return value;
    if ((tag & 7) === 2) at += value;
  }
  return 0;
}
