import * as fs from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { instantAt } from '@runyard/core';
import { PortError, type Store, type StoredObject, type WriteCondition, type WriteResult } from '@runyard/reconciler';
import { asPortError, hasCode, unlessMissing } from './faults.ts';
import { prepareHome } from './home.ts';
import { unlessEvicted, WriteLock } from './write-lock.ts';

/** Folders this far below the home, such as `warehouse/<database>/<table>`, stay: Spark may be about to write there. */
const KEPT_DEPTH = 3;

/**
 * The `Store` on files. It reads anywhere, and writes below its home.
 *
 * Small calls on a local disk are several times quicker without Node's thread pool, so most here are synchronous.
 */
export class FolderStore implements Store {
  private readonly home: string;
  private readonly lock: WriteLock;

  constructor(home: string) {
    this.home = home;
    this.lock = new WriteLock(join(home, 'tmp'));
  }

  get(location: string): Promise<{ body: Uint8Array; version: string } | undefined> {
    // Through one descriptor, so that the version is that of these bytes.
    return on(location, 'read', (path) =>
      unlessMissing(() =>
        withFile(path, (file) => ({
          version: versionOf(fs.fstatSync(file, { bigint: true })),
          body: fs.readFileSync(file),
        })),
      ),
    );
  }

  head(location: string): Promise<StoredObject | undefined> {
    return on(location, 'look at', (path) => describe(location, path));
  }

  readRange(location: string, start: number, end: number): Promise<Uint8Array> {
    return on(location, 'read', (path) =>
      withFile(path, (file) => {
        const bytes = new Uint8Array(Math.max(0, end - start));
        return bytes.subarray(0, fs.readSync(file, bytes, 0, bytes.length, start));
      }),
    );
  }

  async *stream(location: string, start = 0): AsyncIterable<Uint8Array> {
    try {
      yield* fs.createReadStream(pathOf(location), { start });
    } catch (error) {
      throw asPortError(error, `read ${location}`);
    }
  }

  list(prefix: string): Promise<StoredObject[]> {
    return on(prefix, 'list', (path) => [...walk(prefix, path)].sort((a, b) => (a.location < b.location ? -1 : 1)));
  }

  put(location: string, body: Uint8Array, condition?: WriteCondition): Promise<WriteResult> {
    return on(location, 'write', (path) => {
      prepareHome(this.home);
      return this.lock.hold(
        (own): WriteResult => {
          const current = statOf(path);
          if (condition && !holds(condition, current)) return { kind: 'conflict' };
          fs.mkdirSync(dirname(path), { recursive: true });
          return unlessEvicted(() => {
            const version = stamp(join(own, 'new'), current);
            fs.renameSync(join(own, 'new'), path);
            return { kind: 'written', version };
          });
        },
        (own) => writeFile(join(own, 'new'), body, { flush: true }),
      );
    });
  }

  removeIfUnchanged(location: string, version: string): Promise<void> {
    return on(location, 'delete', (path) =>
      this.lock.hold((own) => {
        if (holds({ kind: 'unchanged', version }, statOf(path))) {
          unlessEvicted(() => fs.renameSync(path, join(own, 'old')));
        }
      }),
    );
  }

  async remove(locations: readonly string[]): Promise<void> {
    for (const location of locations) {
      await on(location, 'delete', async (path) => {
        if (!statOf(path)) return;
        // Under the lock, so that it cannot fall between another writer's comparison and its rename.
        await this.lock.hold(() => {
          fs.rmSync(path, { force: true });
          this.removeEmptyFolders(dirname(path));
        });
      });
    }
  }

  private removeEmptyFolders(folder: string): void {
    const below = relative(this.home, folder).split(sep);
    for (; below.length > KEPT_DEPTH && below[0] !== '..'; below.pop()) {
      try {
        fs.rmdirSync(join(this.home, ...below));
      } catch (error) {
        if (hasCode(error, 'ENOTEMPTY', 'EEXIST', 'ENOENT', 'ENOTDIR')) return;
        throw error;
      }
    }
  }
}

async function on<Result>(
  location: string,
  verb: string,
  act: (path: string) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await act(pathOf(location));
  } catch (error) {
    throw asPortError(error, `${verb} ${location}`);
  }
}

function pathOf(location: string): string {
  const path = location.replace(/^file:(\/\/)?(?=\/)/, '');
  if (isAbsolute(path)) return path;
  throw new PortError('refused', `The local environment reads only this machine's files, and ${location} is not one.`, {
    hint: 'Take the location from a var, and give that var a folder as its default.',
  });
}

function withFile<Result>(path: string, use: (file: number) => Result): Result {
  const file = fs.openSync(path, 'r');
  try {
    return use(file);
  } finally {
    fs.closeSync(file);
  }
}

/** Does not follow a link to a folder, so that deleting all that is listed stays below the prefix (P6). */
function* walk(prefix: string, path: string): Generator<StoredObject> {
  for (const entry of unlessMissing(() => fs.readdirSync(path, { withFileTypes: true })) ?? []) {
    if (entry.isDirectory()) {
      yield* walk(`${prefix}${entry.name}/`, join(path, entry.name));
    } else {
      const object = describe(prefix + entry.name, join(path, entry.name));
      if (object) yield object;
    }
  }
}

function describe(location: string, path: string): StoredObject | undefined {
  const stat = statOf(path);
  return (
    stat && { location, size: Number(stat.size), version: versionOf(stat), modifiedAt: instantAt(Number(stat.mtimeMs)) }
  );
}

function statOf(path: string): fs.BigIntStats | undefined {
  const stat = unlessMissing(() => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  return stat?.isFile() ? stat : undefined;
}

function holds(condition: WriteCondition, current: fs.BigIntStats | undefined): boolean {
  return condition.kind === 'absent' ? !current : current !== undefined && versionOf(current) === condition.version;
}

function versionOf({ mtimeNs, size, ino }: fs.BigIntStats): string {
  return [mtimeNs, size, ino].map((part) => part.toString(36)).join('-');
}

/**
 * Gives a new file a version that its location has not had. The kernel's own times tick only every few milliseconds
 * and inodes are reused at once, so it sets a finer time, and one that is later than that of the file it replaces.
 */
function stamp(file: string, replaced: fs.BigIntStats | undefined): string {
  const now = (Date.now() + (performance.now() % 1)) / 1000;
  let seconds = Math.max(now, Number(replaced?.mtimeNs ?? 0) / 1e9);
  for (let step = 1e-5; step <= 100; step *= 10) {
    fs.utimesSync(file, seconds, seconds);
    const stat = fs.statSync(file, { bigint: true });
    if (!replaced || stat.mtimeNs > replaced.mtimeNs) return versionOf(stat);
    seconds += step;
  }
  throw new Error('its file system does not keep the times of files');
}
