import { buffer } from 'node:stream/consumers';
import type { Store } from '@runyard/reconciler';
import { beforeEach, describe, expect, it } from 'vitest';

export interface StoreUnderTest {
  store: Store;
  /** An empty folder of the test's own, ending in `/`. */
  root: string;
}

const bytes = (text: string) => new TextEncoder().encode(text);
const textOf = (body: Uint8Array | undefined) => body && new TextDecoder().decode(body);

/** What every `Store` does. Set `atomic: false` for a server that checks a condition and writes in two steps. */
export function describeStore(
  name: string,
  open: () => StoreUnderTest | Promise<StoreUnderTest>,
  { atomic = true } = {},
): void {
  describe(`${name}, as a Store`, { timeout: 120_000 }, () => {
    let store: Store;
    let root: string;
    beforeEach(async () => {
      ({ store, root } = await open());
    }, 120_000);

    async function write(path: string, text: string): Promise<string> {
      const result = await store.put(root + path, bytes(text));
      if (result.kind !== 'written') throw new Error('A write without a condition conflicted');
      return result.version;
    }
    const read = async (path: string) => textOf((await store.get(root + path))?.body);
    const paths = async (prefix: string) => (await store.list(root + prefix)).map((o) => o.location.slice(root.length));

    it('says of a missing object that it is not there', async () => {
      expect(await store.get(`${root}no/such.json`)).toBeUndefined();
      expect(await store.head(`${root}no/such.json`)).toBeUndefined();
      expect(await store.list(`${root}no/`)).toEqual([]);
    });

    it('gives one version for a content in put, get, head and list', async () => {
      const location = `${root}a/b.json`;
      const version = await write('a/b.json', 'héllo');
      const modifiedAt: unknown = expect.stringMatching(/^\d{4}-.*\.\d{3}Z$/);
      expect(await read('a/b.json')).toBe('héllo');
      expect((await store.get(location))?.version).toBe(version);
      expect(await store.head(location)).toEqual({ location, size: 6, version, modifiedAt });
      expect(await store.list(root)).toEqual([{ location, size: 6, version, modifiedAt }]);
      expect(await write('a/b.json', 'hállo')).not.toBe(version);
    });

    it('keeps an empty object', async () => {
      await write('_SUCCESS', '');
      expect(await read('_SUCCESS')).toBe('');
      expect(await store.list(root)).toMatchObject([{ size: 0 }]);
    });

    it('reads a range, and streams from an offset', async () => {
      await write('digits', '0123456789');
      expect(textOf(await store.readRange(`${root}digits`, 2, 5))).toBe('234');
      expect(textOf(await buffer(store.stream(`${root}digits`)))).toBe('0123456789');
      expect(textOf(await buffer(store.stream(`${root}digits`, 7)))).toBe('789');
      expect(textOf(await buffer(store.stream(`${root}digits`, 10)))).toBe('');
    });

    it('lists at any depth, sorted, and nothing from a folder whose name only starts alike', async () => {
      for (const path of ['foo/b', 'foo/a/z/deep', 'foo/a-1', 'foo/.hidden', 'foo_bar/c']) await write(path, 'x');
      expect(await paths('foo/')).toEqual(['foo/.hidden', 'foo/a-1', 'foo/a/z/deep', 'foo/b']);
    });

    it('takes a location literally', async () => {
      const path = 'site=a%2Fb c+d/ünï&=#?.parquet';
      await write(path, 'x');
      expect(await paths('site=a%2Fb c+d/')).toEqual([path]);
      expect(await read(path)).toBe('x');
      await store.remove([root + path]);
      expect(await paths('')).toEqual([]);
    });

    it('creates an object only once', async () => {
      expect(await store.put(`${root}doc`, bytes('first'), { kind: 'absent' })).toMatchObject({ kind: 'written' });
      expect(await store.put(`${root}doc`, bytes('second'), { kind: 'absent' })).toEqual({ kind: 'conflict' });
      expect(await read('doc')).toBe('first');
    });

    it('replaces only the version that was read', async () => {
      const condition = { kind: 'unchanged', version: await write('doc', 'one') } as const;
      expect(await store.put(`${root}doc`, bytes('two'), condition)).toMatchObject({ kind: 'written' });
      expect(await store.put(`${root}doc`, bytes('six'), condition)).toEqual({ kind: 'conflict' });
      expect(await read('doc')).toBe('two');
    });

    it('does not bring back an object that was removed after it was read', async () => {
      const version = await write('doc', 'one');
      await store.remove([`${root}doc`]);
      expect(await store.put(`${root}doc`, bytes('two'), { kind: 'unchanged', version })).toEqual({ kind: 'conflict' });
      expect(await read('doc')).toBeUndefined();
    });

    it.runIf(atomic)('lets exactly one of several racing writers through', async () => {
      const writers = ['a', 'b', 'c', 'd', 'e', 'f'];
      const replacing = { kind: 'unchanged', version: await write('old', '-') } as const;
      for (const [path, condition] of [['new', { kind: 'absent' }] as const, ['old', replacing] as const]) {
        const results = await Promise.all(writers.map((text) => store.put(root + path, bytes(text), condition)));
        expect(writers.filter((_, index) => results[index]?.kind === 'written')).toEqual([await read(path)]);
      }
    });

    it('removes conditionally only the version that was read', async () => {
      const stale = await write('doc', 'one');
      const current = await write('doc', 'two');
      await store.removeIfUnchanged(`${root}doc`, stale);
      expect(await read('doc')).toBe('two');
      await store.removeIfUnchanged(`${root}doc`, current);
      await store.removeIfUnchanged(`${root}doc`, current);
      expect(await read('doc')).toBeUndefined();
    });

    it('removes any number of objects, missing ones among them', async () => {
      for (const path of ['first', 'kept', 'last']) await write(path, 'x');
      const missing = Array.from({ length: 1100 }, (_, index) => `${root}missing/${index}`);
      await store.remove([]);
      await store.remove([`${root}first`, ...missing, `${root}last`]);
      expect(await paths('')).toEqual(['kept']);
    });
  });
}
