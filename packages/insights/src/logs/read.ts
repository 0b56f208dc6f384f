import type { Store, StoredObject } from '@runyard/reconciler';
import { DamagedFileError } from '../streams/damage.ts';
import { contentOf } from '../streams/decompress.ts';
import { LineSplitter } from '../streams/lines.ts';
import { Redactor } from './redact.ts';

const LONGEST_LINE = 32 * 1024;
/** However few its lines, a tail keeps no more than this. */
const LARGEST_TAIL_BYTES = 32 * 1024 * 1024;

export type LogPiece = { kind: 'lines'; lines: string[] } | { kind: 'notice'; message: string };

/**
 * Reads one stream of a log, and on each further call only what has been added. The service rewrites the current
 * file as a whole and rolls it into the archive, so the place is kept as a part's number and an offset in its content.
 */
export class LogCursor {
  readonly #store: Store;
  readonly #splitter = new LineSplitter(LONGEST_LINE);
  readonly #redactor: Redactor;
  #part = 0;
  #offset = 0;
  #versionRead: string | undefined;

  constructor(store: Store, secrets: readonly string[]) {
    this.#store = store;
    this.#redactor = new Redactor(secrets);
  }

  /** Unless this is the `last` call, an unfinished line or file is taken to be still in writing. */
  async *read(parts: readonly StoredObject[], last: boolean): AsyncGenerator<LogPiece> {
    for (const [index, part] of parts.entries()) {
      if (index < this.#part) continue;
      if (index > this.#part) [this.#part, this.#offset] = [index, 0];
      const version = `${part.location} ${part.version}`;
      if (version === this.#versionRead) continue;
      try {
        yield* this.#readOn(part);
        this.#versionRead = version;
      } catch (error) {
        if (!(error instanceof DamagedFileError)) throw error;
        if (last || index < parts.length - 1) yield { kind: 'notice', message: damageNotice(part, error) };
      }
    }
    if (last) yield { kind: 'lines', lines: this.#redactor.lines(this.#splitter.end()) };
  }

  async *#readOn(part: StoredObject): AsyncGenerator<LogPiece> {
    for await (const chunk of contentFrom(this.#store, part, this.#offset)) {
      this.#offset += chunk.length;
      const lines = this.#splitter.push(chunk);
      if (lines.length > 0) yield { kind: 'lines', lines: this.#redactor.lines(lines) };
    }
  }
}

/** The last lines of a stream. It opens no older part than it needs, and decodes only what it keeps. */
export async function lastLines(
  store: Store,
  parts: readonly StoredObject[],
  { count, secrets }: { count: number; secrets: readonly string[] },
): Promise<{ lines: string[]; notices: string[] }> {
  const notices: string[] = [];
  const chunks: Uint8Array[] = [];
  // One newline more than is asked for, so that the first line is whole.
  const wanted = { newlines: count + 1, bytes: LARGEST_TAIL_BYTES };
  for (const part of parts.toReversed()) {
    const kept: { chunk: Uint8Array; newlines: number }[] = [];
    try {
      const start = isGzipped(part) ? 0 : Math.max(0, part.size - wanted.bytes);
      for await (const chunk of contentFrom(store, part, start)) {
        const newlines = countNewlines(chunk);
        kept.push({ chunk, newlines });
        wanted.newlines -= newlines;
        wanted.bytes -= chunk.length;
        for (let oldest = kept[0]; oldest; oldest = kept[0]) {
          if (wanted.newlines + oldest.newlines > 0 && wanted.bytes + oldest.chunk.length > 0) break;
          wanted.newlines += oldest.newlines;
          wanted.bytes += oldest.chunk.length;
          kept.shift();
        }
      }
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      notices.push(damageNotice(part, error));
    }
    chunks.unshift(...kept.map(({ chunk }) => chunk));
    if (wanted.newlines <= 0 || wanted.bytes <= 0) break;
  }
  const splitter = new LineSplitter(LONGEST_LINE);
  const lines = new Redactor(secrets).lines([...chunks.flatMap((chunk) => splitter.push(chunk)), ...splitter.end()]);
  return { lines: lines.slice(Math.max(0, lines.length - count)), notices };
}

/** A plain file is entered at the offset. A gzipped one has to be read up to there. */
async function* contentFrom(store: Store, part: StoredObject, offset: number): AsyncGenerator<Uint8Array> {
  if (offset > 0 && !isGzipped(part)) {
    if (offset < part.size) yield* store.stream(part.location, offset);
    return;
  }
  let toSkip = offset;
  for await (const chunk of contentOf(store, part.location)) {
    if (chunk.length > toSkip) yield chunk.subarray(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

function isGzipped({ location }: StoredObject): boolean {
  return location.endsWith('.gz');
}

function countNewlines(chunk: Uint8Array): number {
  const buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  let count = 0;
  for (let at = buffer.indexOf(0x0a); at >= 0; at = buffer.indexOf(0x0a, at + 1)) count++;
  return count;
}

function damageNotice(part: StoredObject, error: DamagedFileError): string {
  return `${part.location} is cut short or damaged (${error.message}). What came before that was read.`;
}
