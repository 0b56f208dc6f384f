import { createHash } from 'node:crypto';
import { join, relative, sep } from 'node:path';
import { messageOf, UserError } from '@runyard/core';
import type { EntryKind, FileTree } from '../repository/file-tree.ts';
import { isInside } from '../repository/inside.ts';

export interface SourceFile {
  path: string;
  hash: string;
}

/** 96 bits, which is plenty to tell one repository's files apart and keeps locations readable. */
export function hashOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 24);
}

/**
 * The only way by which a repository's files reach an upload, so that no path and no link leads out of it. It
 * remembers what it has seen, since many jobs share a folder or a library.
 */
export class SourceTree {
  readonly root: string;
  readonly realRoot: string;
  readonly #tree: FileTree;
  readonly #listings = new Map<string, Set<string>>();
  readonly #files = new Map<string, SourceFile>();

  constructor(tree: FileTree, root: string) {
    this.#tree = tree;
    this.root = root;
    this.realRoot = tree.follow(root)?.path ?? root;
  }

  /** The names in a folder, in their exact letter case. A path that is no folder has none. */
  namesIn(folder: string): Set<string> {
    let names = this.#listings.get(folder);
    if (!names) {
      names = new Set(this.isFolder(folder) ? [...this.#tree.list(folder).keys()].sort() : []);
      this.#listings.set(folder, names);
    }
    return names;
  }

  isFolder(path: string): boolean {
    return this.#tree.follow(path)?.kind === 'folder';
  }

  /** Every file that has been read so far. */
  paths(): string[] {
    return [...this.#files.keys()];
  }

  file(path: string): SourceFile {
    return this.#files.get(path) ?? this.open(path).file;
  }

  /** A file with the very bytes that its hash was taken from. */
  open(path: string): { file: SourceFile; bytes: Uint8Array } {
    const real = this.#confine(path);
    const bytes = real.kind === 'file' && this.#attempt(path, () => this.#tree.read(real.path, Infinity));
    if (!bytes) throw new UserError(`${this.show(path)} is not a file.`);
    const hash = hashOf(bytes);
    const file = this.#files.get(path) ?? { path, hash };
    // Uploading it would put other content under the old hash, for good.
    if (file.hash !== hash)
      throw new UserError(`${this.show(path)} changed while Runyard was running.`, { hint: 'Run the command again.' });
    this.#files.set(path, file);
    return { file, bytes };
  }

  /** The files below a folder, as sorted paths from it with forward slashes, less hidden ones and Python's caches. */
  filesBelow(folder: string, ancestors: string[] = []): string[] {
    const real = this.#confine(folder).path;
    if (ancestors.includes(real)) throw new UserError(`${this.show(folder)} is a link to a folder that holds it.`);
    return [...this.namesIn(folder)]
      .filter((name) => !/^\.|^__pycache__$|\.pyc$/.test(name))
      .flatMap((name) => {
        const path = join(folder, name);
        return this.isFolder(path)
          ? this.filesBelow(path, [...ancestors, real]).map((below) => `${name}/${below}`)
          : [name];
      });
  }

  show(path: string): string {
    return relative(this.root, path).replaceAll(sep, '/') || '.';
  }

  #confine(path: string): { path: string; kind: EntryKind } {
    const real = this.#attempt(path, () => this.#tree.follow(path));
    if (!real) throw new UserError(`${this.show(path)} does not exist.`);
    if (!isInside(this.realRoot, real.path)) {
      throw new UserError(`${this.show(path)} leads outside the repository, and Runyard uploads only what is in it.`, {
        hint: 'Copy it into the repository, or put it in S3 and give its URI.',
      });
    }
    return real;
  }

  #attempt<Result>(path: string, read: () => Result): Result {
    try {
      return read();
    } catch (cause) {
      throw new UserError(`${this.show(path)} cannot be read: ${messageOf(cause)}.`, { cause });
    }
  }
}
