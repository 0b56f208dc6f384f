import {
  PortError,
  type Clock,
  type Store,
  type StoredObject,
  type WriteCondition,
  type WriteResult,
} from '@runyard/reconciler';

interface Entry extends StoredObject {
  body: Uint8Array;
}

/** A bucket in memory. `read`, `write`, `erase` and `below` are the test's own access to it. */
export class MemoryStore implements Store {
  readonly #entries = new Map<string, Entry>();
  /** Sorted, so that a listing costs what it returns and not what the store holds. */
  readonly #locations: string[] = [];
  readonly #clock: Pick<Clock, 'now'>;
  #writes = 0;

  constructor(clock: Pick<Clock, 'now'> = { now: () => new Date().toISOString() }) {
    this.#clock = clock;
  }

  read(location: string): Uint8Array | undefined {
    return this.#entries.get(location)?.body;
  }

  readText(location: string): string | undefined {
    const body = this.read(location);
    return body && Buffer.from(body.buffer, body.byteOffset, body.length).toString();
  }

  /** Returns the new version. */
  write(location: string, content: Uint8Array | string): string {
    const body = typeof content === 'string' ? new TextEncoder().encode(content) : content;
    const version = `v${++this.#writes}`;
    if (!this.#entries.has(location)) this.#locations.splice(this.#indexOf(location), 0, location);
    this.#entries.set(location, { location, body, size: body.length, version, modifiedAt: this.#clock.now() });
    return version;
  }

  erase(location: string): void {
    if (this.#entries.delete(location)) this.#locations.splice(this.#indexOf(location), 1);
  }

  /** The locations that start with `prefix`, sorted. */
  below(prefix: string): string[] {
    const start = this.#indexOf(prefix);
    let end = start;
    while (this.#locations[end]?.startsWith(prefix)) end++;
    return this.#locations.slice(start, end);
  }

  async get(location: string): Promise<{ body: Uint8Array; version: string } | undefined> {
    const entry = this.#entries.get(location);
    return entry && { body: entry.body, version: entry.version };
  }

  async head(location: string): Promise<StoredObject | undefined> {
    return this.#describe(location);
  }

  async readRange(location: string, start: number, end: number): Promise<Uint8Array> {
    const body = this.read(location);
    if (body === undefined) throw new PortError('refused', `${location} does not exist`);
    return body.subarray(start, end);
  }

  async *stream(location: string, start = 0): AsyncIterable<Uint8Array> {
    const body = await this.readRange(location, start, Infinity);
    for (let at = 0; at < body.length; at += 65_536) yield body.subarray(at, at + 65_536);
  }

  async list(prefix: string): Promise<StoredObject[]> {
    if (!prefix.endsWith('/')) throw new Error(`A prefix ends in a slash, and ${prefix} does not`);
    return this.below(prefix).flatMap((location) => this.#describe(location) ?? []);
  }

  async put(location: string, body: Uint8Array, condition?: WriteCondition): Promise<WriteResult> {
    const expected = condition?.kind === 'unchanged' ? condition.version : undefined;
    if (condition && this.#entries.get(location)?.version !== expected) return { kind: 'conflict' };
    return { kind: 'written', version: this.write(location, body) };
  }

  async removeIfUnchanged(location: string, version: string): Promise<void> {
    if (this.#entries.get(location)?.version === version) this.erase(location);
  }

  async remove(locations: readonly string[]): Promise<void> {
    for (const location of locations) this.erase(location);
  }

  #describe(location: string): StoredObject | undefined {
    const entry = this.#entries.get(location);
    return entry && { location, size: entry.size, version: entry.version, modifiedAt: entry.modifiedAt };
  }

  /** Where `location` is, or would be. */
  #indexOf(location: string): number {
    let [low, high] = [0, this.#locations.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#locations[middle] ?? '') < location) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
