// Spark's `lz4` and `snappy` codecs wrap raw blocks in the framings of the Java libraries, which no npm package reads.
import { messageOf } from '@runyard/core';
import { DamagedFileError } from './damage.ts';

interface Framing {
  headerBytes: number;
  /** The size of the block that begins with this header, header included. */
  sizeOf(header: Buffer): number;
  decode(block: Buffer): Promise<Uint8Array>;
}

/** Spark writes blocks of 32 KB. A size far beyond that is damage, and must not be waited for. */
const LARGEST_BLOCK = 64 * 1024 * 1024;

/** `LZ4Block`, a method byte, then the stored size, the original size and a checksum. */
export const LZ4_FRAMING: Framing = {
  headerBytes: 21,
  sizeOf: (header) => 21 + header.readUInt32LE(9),
  async decode(block) {
    const isStoredAsIs = (block.readUInt8(8) & 0xf0) === 0x10;
    const { decompressLz4Raw } = await import('hyparquet-compressors');
    return isStoredAsIs ? block.subarray(21) : decompressLz4Raw(block.subarray(21), checked(block.readUInt32LE(13)));
  },
};

/** A file header of 16 bytes, which begins with 0x82, then blocks that each begin with their size. */
export const SNAPPY_FRAMING: Framing = {
  headerBytes: 4,
  sizeOf: (header) => (header[0] === 0x82 ? 16 : 4 + header.readUInt32BE(0)),
  decode: async (block) => (block[0] === 0x82 ? new Uint8Array() : unsnappy(block.subarray(4))),
};

/** A raw Snappy block, which begins with its original size. */
export async function unsnappy(block: Uint8Array): Promise<Uint8Array> {
  const { decompressSnappy } = await import('hyparquet-compressors');
  let originalSize = 0;
  for (const [index, byte] of block.entries()) {
    originalSize += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) break;
  }
  return decompressSnappy(block, checked(originalSize));
}

export async function* blocksOf(source: AsyncIterable<Uint8Array>, framing: Framing): AsyncGenerator<Uint8Array> {
  let pending = Buffer.alloc(0);
  for await (const chunk of source) {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= framing.headerBytes) {
      const size = checked(framing.sizeOf(pending));
      if (pending.length < size) break;
      yield await framing.decode(pending.subarray(0, size)).catch((error: unknown) => {
        throw new DamagedFileError(messageOf(error), { cause: error });
      });
      pending = pending.subarray(size);
    }
  }
  if (pending.length > 0) throw new DamagedFileError('unexpected end of file');
}

function checked(size: number): number {
  if (size > LARGEST_BLOCK) throw new DamagedFileError('a block has an impossible size');
  return size;
}
