import { gunzipSync, gzipSync } from 'node:zlib';
import pMap from 'p-map';
import * as v from 'valibot';
import type { Store } from '../ports/index.ts';

export interface Copy {
  version: string;
  text: string;
}

export const READS_AT_ONCE = 32;

/** Up to this many documents, fetching them each time is cheaper than keeping the copy current. */
const TOLERATED_MISSES = 3;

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

  /** With `mostFetches`, documents past that many misses are left out. */
  async read(mostFetches = Infinity): Promise<{ copies: ReadonlyMap<string, Copy>; calls: number }> {
    const listed = (await this.store.list(this.folder)).filter(({ location }) => location.endsWith('.json'));
    let calls = Math.ceil(listed.length / 1000) || 1;
    if (!this.loaded && listed.length > TOLERATED_MISSES) {
      await this.load();
      calls += 1;
    }
    const copies = new Map<string, Copy>();
    const missed: string[] = [];
    for (const { location, version } of listed) {
      const copy = this.copies.get(location);
      if (copy?.version === version) copies.set(location, copy);
      else missed.push(location);
    }
    // From the end, where a table's latest slices are.
    const wanted = missed.slice(Math.max(0, missed.length - mostFetches));
    const fetch = async (location: string): Promise<void> => {
      const object = await this.store.get(location);
      if (object) copies.set(location, { version: object.version, text: new TextDecoder().decode(object.body) });
    };
    await pMap(wanted, fetch, { concurrency: READS_AT_ONCE });
    this.copies = copies;
    this.misses += wanted.filter((location) => location !== this.volatile).length;
    return { copies, calls: calls + wanted.length };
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
