import { gunzipSync, gzipSync } from 'node:zlib';
import pMap from 'p-map';
import * as v from 'valibot';
import type { Store, StoredObject } from '../ports/index.ts';

export interface Copy {
  version: string;
  text: string;
}

export const READS_AT_ONCE = 32;

/** Up to this many documents, fetching them each time is cheaper than keeping the copy current. */
const TOLERATED_MISSES = 3;
/** The copy is one text, and a text has a limit. */
const MOST_BYTES = 200 * 2 ** 20;

const Saved = v.array(v.tuple([v.string(), v.object({ version: v.string(), text: v.string() })]));

/**
 * Reads a folder of many small documents in a few calls. It keeps a copy of them all in one object, and uses an
 * entry only if a fresh listing shows the same version, so it cannot give a stale answer.
 */
export class FolderCache {
  private copies = new Map<string, Copy>();
  private loaded = false;
  private misses = 0;

  constructor(
    private readonly store: Pick<Store, 'get' | 'list'>,
    private readonly folder: string,
    private readonly location: string,
    /** A document that every pass rewrites, and that is not worth a new copy. */
    private readonly volatile?: string,
  ) {}

  async read(): Promise<ReadonlyMap<string, Copy>> {
    this.copies = new Map(await this.each((location, copy) => [location, copy] as const));
    return this.copies;
  }

  /** Holds on to no document that it fetches, so the folder may be larger than the memory. */
  async each<T>(convert: (location: string, copy: Copy) => T): Promise<T[]> {
    const listed = (await this.store.list(this.folder)).filter(({ location }) => location.endsWith('.json'));
    const bytes = listed.reduce((sum, { size }) => sum + size, 0);
    if (!this.loaded && listed.length > TOLERATED_MISSES && bytes < MOST_BYTES) await this.load();
    const fetch = async ({ location, version }: StoredObject): Promise<T[]> => {
      const copy = this.copies.get(location);
      if (copy?.version === version) return [convert(location, copy)];
      if (location !== this.volatile) this.misses += 1;
      const object = await this.store.get(location);
      return object
        ? [convert(location, { version: object.version, text: new TextDecoder().decode(object.body) })]
        : [];
    };
    return (await pMap(listed, fetch, { concurrency: READS_AT_ONCE })).flat();
  }

  wrote(location: string, copy: Copy): void {
    if (!location.startsWith(this.folder)) return;
    this.copies.set(location, copy);
    if (location !== this.volatile) this.misses += 1;
  }

  async save(store: Pick<Store, 'put'>): Promise<void> {
    if (this.misses === 0 || this.copies.size <= TOLERATED_MISSES) return;
    await store.put(this.location, gzipSync(JSON.stringify([...this.copies]), { level: 1 }));
    this.misses = 0;
  }

  private async load(): Promise<void> {
    const object = await this.store.get(this.location);
    this.loaded = true;
    if (!object) return;
    try {
      this.copies = new Map(v.parse(Saved, JSON.parse(gunzipSync(object.body).toString())));
    } catch {
      // A damaged copy only costs the reads that it would have saved.
    }
  }
}
