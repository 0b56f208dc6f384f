import { messageOf } from '@runyard/core';
import type { Store } from '@runyard/reconciler';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { blocksOf, LZ4_FRAMING, SNAPPY_FRAMING } from './blocks.ts';
import { DamagedFileError } from './damage.ts';

type Bytes = AsyncIterable<Uint8Array>;

/** Compressed bytes go in a little at a time, because a repetitive log can swell a thousandfold. */
const SLICE_BYTES = 16 * 1024;

const CODECS: { magic: string; open(source: Bytes): Bytes }[] = [
  { magic: '\x1f\x8b', open: gunzip },
  { magic: '\x28\xb5\x2f\xfd', open: unzstd },
  { magic: 'LZ4Block', open: (source) => blocksOf(source, LZ4_FRAMING) },
  { magic: '\x82SNAPPY', open: (source) => blocksOf(source, SNAPPY_FRAMING) },
];
const LONGEST_MAGIC = 8;

/** A file's content in bounded memory. The codec is told from the first bytes, since names cannot be trusted. */
export async function* contentOf(store: Store, location: string): AsyncGenerator<Uint8Array> {
  const chunks = store.stream(location)[Symbol.asyncIterator]();
  try {
    let head = Buffer.alloc(0);
    while (head.length < LONGEST_MAGIC) {
      const next = await chunks.next();
      if (next.done) break;
      head = Buffer.concat([head, next.value]);
    }
    const start = head.toString('latin1', 0, LONGEST_MAGIC);
    const source = (async function* () {
      yield head;
      yield* { [Symbol.asyncIterator]: () => chunks };
    })();
    yield* CODECS.find(({ magic }) => start.startsWith(magic))?.open(source) ?? source;
  } finally {
    await chunks.return?.();
  }
}

async function* slicesOf(source: Bytes, size: number): Bytes {
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; at += size) yield chunk.subarray(at, at + size);
  }
}

// Driven by hand: iterating a zlib stream would drop what it has buffered when the file turns out to be cut short.
async function* gunzip(source: Bytes): Bytes {
  const output: Uint8Array[] = [];
  const inflater = createGunzip({ chunkSize: 64 * 1024 }).on('data', (chunk: Buffer) => output.push(chunk));
  let abandonWrite = (): void => undefined;
  const fault = finished(inflater)
    .catch((error: unknown) => new DamagedFileError(messageOf(error), { cause: error }))
    .finally(() => {
      abandonWrite();
    });
  try {
    for await (const slice of slicesOf(source, SLICE_BYTES)) {
      if (inflater.destroyed) break;
      await new Promise<unknown>((resolve) => {
        // zlib never calls back for the write that fails.
        abandonWrite = () => {
          resolve(undefined);
        };
        inflater.write(slice, resolve);
      });
      yield* output.splice(0);
    }
    inflater.end();
    const error = await fault;
    yield* output.splice(0);
    if (error) throw error;
  } finally {
    inflater.destroy();
  }
}

async function* unzstd(source: Bytes): Bytes {
  const { Decompress } = await import('fzstd');
  const output: Uint8Array[] = [];
  const inflater = new Decompress((chunk) => output.push(chunk));
  function* push(slice: Uint8Array, last: boolean): Generator<Uint8Array> {
    try {
      inflater.push(slice, last);
    } catch (error) {
      yield* output;
      throw new DamagedFileError(messageOf(error), { cause: error });
    }
    yield* output.splice(0);
  }
  for await (const slice of slicesOf(source, SLICE_BYTES / 16)) yield* push(slice, false);
  yield* push(new Uint8Array(), true);
}
