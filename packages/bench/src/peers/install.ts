import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cached, cachePath } from '@runyard/local';

const run = promisify(execFile);

/** A virtual environment in the per-user cache that holds those pinned packages. */
export function pythonPeer(name: string, packages: string[]): Promise<string> {
  return installed(name, packages, async (folder) => {
    await run('python3', ['-m', 'venv', folder]);
    await run(join(folder, 'bin/python'), ['-m', 'pip', 'install', '--quiet', ...packages]);
  });
}

/** A folder in the per-user cache whose `node_modules` holds those pinned packages. */
export function nodePeer(name: string, packages: string[]): Promise<string> {
  return installed(name, packages, async (folder) => {
    await run('npm', ['install', '--silent', '--ignore-scripts', '--no-audit', '--prefix', folder, ...packages]);
  });
}

async function installed(name: string, packages: string[], fill: (folder: string) => Promise<void>): Promise<string> {
  const digest = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 8);
  const folder = cachePath('bench', `${name}-${digest}`);
  await cached(folder, { doing: `Installing ${packages.join(', ')}`, onProgress: console.error, fill });
  return folder;
}
