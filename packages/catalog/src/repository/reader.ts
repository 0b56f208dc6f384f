import { basename, dirname, join, relative, sep } from 'node:path';
import { messageOf } from '@runyard/core';
import { decodeText } from '../yaml/decode.ts';
import { MAX_FILE_BYTES } from '../yaml/limits.ts';
import { SourceText } from '../yaml/source.ts';
import type { EntryKind, FileTree } from './file-tree.ts';
import { isInside } from './inside.ts';

export type PathLookup =
  /** `path` is where it really is, with links followed. */
  | { kind: 'file' | 'folder'; path: string }
  /** `name` is the first part of the path that is not there, and `siblings` are what its folder does hold. */
  | { kind: 'missing'; name: string; siblings: ReadonlyMap<string, EntryKind> }
  | { kind: 'outside' }
  | { kind: 'unreadable'; why: string };

/** The git repository around a catalog or, without one, the catalog's parent folder. Nothing outside it is read. */
export class RepositoryReader {
  readonly root: string;
  readonly isGit: boolean;
  readonly #realRoot: string;
  readonly #workingFolder = process.cwd();
  readonly #listings = new Map<string, Map<string, EntryKind>>();
  readonly #lookups = new Map<string, PathLookup>();
  readonly #texts = new Map<string, SourceText | undefined>();

  constructor(
    readonly tree: FileTree,
    catalogFolder: string,
  ) {
    let root = catalogFolder;
    while (root !== dirname(root) && !tree.follow(join(root, '.git'))) root = dirname(root);
    this.isGit = tree.follow(join(root, '.git')) !== undefined;
    this.root = this.isGit ? root : dirname(catalogFolder);
    this.#realRoot = tree.follow(this.root)?.path ?? this.root;
    this.#lookups.set(this.root, { kind: 'folder', path: this.#realRoot });
  }

  /** What is at an absolute path, in its exact letter case, so that macOS and Linux agree. */
  lookUp(path: string): PathLookup {
    let found = this.#lookups.get(path);
    if (!found) {
      try {
        found = this.#find(path);
      } catch (error) {
        found = { kind: 'unreadable', why: messageOf(error) };
      }
      this.#lookups.set(path, found);
    }
    return found;
  }

  list(realFolder: string): Map<string, EntryKind> {
    const entries = this.#listings.get(realFolder) ?? this.tree.list(realFolder);
    this.#listings.set(realFolder, entries);
    return entries;
  }

  /** A script or another text file. Nothing if it is missing, outside, unreadable or very large. */
  readText(path: string): SourceText | undefined {
    if (!this.#texts.has(path)) this.#texts.set(path, this.#read(path));
    return this.#texts.get(path);
  }

  /** The path as messages show it: from the working directory, with forward slashes. */
  display(path: string): string {
    const below = path.startsWith(this.#workingFolder + sep);
    const shown = below ? path.slice(this.#workingFolder.length + 1) : relative(this.#workingFolder, path);
    return shown.replaceAll(sep, '/') || '.';
  }

  #read(path: string): SourceText | undefined {
    const found = this.lookUp(path);
    if (found.kind !== 'file') return undefined;
    try {
      const bytes = this.tree.read(found.path, MAX_FILE_BYTES);
      return bytes && new SourceText(this.display(path), decodeText(bytes).text);
    } catch {
      // Only advice depends on a script's text. Uploading it reports the failure.
      return undefined;
    }
  }

  #find(path: string): PathLookup {
    if (!isInside(this.root, path)) return { kind: 'outside' };
    const parent = this.lookUp(dirname(path));
    const wanted = basename(path);
    if (parent.kind === 'file') return { kind: 'missing', name: wanted, siblings: new Map() };
    if (parent.kind !== 'folder') return parent;

    const entries = this.list(parent.path);
    const kind = entries.get(wanted) ?? this.#inOtherNormalForm(parent.path, wanted);
    if (!kind) return { kind: 'missing', name: wanted, siblings: entries };
    const place = join(parent.path, wanted);
    const target = kind === 'link' ? this.tree.follow(place) : { path: place, kind };
    if (!target) return { kind: 'unreadable', why: 'it is a link that leads nowhere' };
    if (kind === 'link' && !isInside(this.#realRoot, target.path)) return { kind: 'outside' };
    if (target.kind === 'file' || target.kind === 'folder') return { kind: target.kind, path: target.path };
    return { kind: 'unreadable', why: 'it is neither a file nor a folder' };
  }

  // macOS may list an accent as two characters and still open the name that has it as one.
  #inOtherNormalForm(folder: string, name: string): EntryKind | undefined {
    const entries = this.list(folder);
    const kind = entries.get(name.normalize('NFD')) ?? entries.get(name.normalize('NFC'));
    return kind && this.tree.follow(join(folder, name)) ? kind : undefined;
  }
}
