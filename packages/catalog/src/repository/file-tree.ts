import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';

export type EntryKind = 'file' | 'folder' | 'link' | 'other';

/** The files that a catalog is read from. Paths are absolute. */
export interface FileTree {
  /** The names in a folder. Throws if it cannot be listed: a folder that cannot be read is not an empty one. */
  list(folder: string): Map<string, EntryKind>;
  /** Where a path leads once links are followed, if anywhere. */
  follow(path: string): { path: string; kind: EntryKind } | undefined;
  /** Nothing for a file over `maxBytes`, which is not read. */
  read(file: string, maxBytes: number): Uint8Array | undefined;
}

export const diskTree: FileTree = {
  list(folder) {
    return new Map(readdirSync(folder, { withFileTypes: true }).map((entry) => [entry.name, kindOf(entry)]));
  },

  follow(path) {
    try {
      return { path: realpathSync.native(path), kind: kindOf(statSync(path)) };
    } catch (error) {
      if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
      throw error;
    }
  },

  read(file, maxBytes) {
    const descriptor = openSync(file, 'r');
    try {
      const { size } = fstatSync(descriptor);
      if (size > maxBytes) return undefined;
      const bytes = Buffer.allocUnsafe(size);
      let filled = 0;
      for (let count = 1; count > 0 && filled < size; filled += count) {
        count = readSync(descriptor, bytes, filled, size - filled, filled);
      }
      return bytes.subarray(0, filled);
    } finally {
      closeSync(descriptor);
    }
  },
};

function kindOf(entry: { isFile(): boolean; isDirectory(): boolean; isSymbolicLink(): boolean }): EntryKind {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'folder';
  return entry.isSymbolicLink() ? 'link' : 'other';
}

export function memoryTree(files: ReadonlyMap<string, string | Uint8Array>): FileTree {
  const folders = new Map<string, Map<string, EntryKind>>();
  for (const file of files.keys()) {
    for (let path = file; path !== dirname(path); path = dirname(path)) {
      const entries = folders.get(dirname(path)) ?? new Map<string, EntryKind>();
      folders.set(dirname(path), entries.set(basename(path), path === file ? 'file' : 'folder'));
    }
  }
  return {
    list: (folder) => folders.get(folder) ?? new Map<string, EntryKind>(),
    follow(path) {
      if (files.has(path)) return { path, kind: 'file' };
      return folders.has(path) ? { path, kind: 'folder' } : undefined;
    },
    read(file, maxBytes) {
      const content = files.get(file) ?? '';
      const bytes = typeof content === 'string' ? Buffer.from(content) : content;
      return bytes.length > maxBytes ? undefined : bytes;
    },
  };
}
