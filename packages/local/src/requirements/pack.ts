import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { packTar, type TarEntry } from 'modern-tar';

/** What names the machine that built it: scripts with its interpreter's path, and the lists that hold their hashes. */
const LEFT_OUT = /^bin\/|(^|\/)__pycache__\/|\.dist-info\/(RECORD|direct_url\.json)$/;

/** A `.tar.gz` in which the same packages give the same bytes: a fixed order, times and modes, and no links. */
export async function packSitePackages(folder: string): Promise<Uint8Array> {
  const names = (await readdir(folder, { recursive: true })).filter((name) => !LEFT_OUT.test(name)).sort();
  const entries: TarEntry[] = [];
  for (const name of names) {
    const file = await stat(join(folder, name));
    if (!file.isFile()) continue;
    entries.push({
      header: { name, size: file.size, mode: file.mode & 0o100 ? 0o755 : 0o644, mtime: new Date(0) },
      body: await readFile(join(folder, name)),
    });
  }
  return promisify(gzip)(await packTar(entries));
}
