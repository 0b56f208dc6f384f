// @ts-check
// Runs before anything is installed, so it is plain JavaScript and imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';

const OLDEST_NODE = 20;
// npm runs its scripts in the package's root.
const root = process.cwd();

if (Number.parseInt(process.versions.node) < OLDEST_NODE) {
  process.stderr.write(`Runyard needs Node ${OLDEST_NODE} or later, and this is ${process.version}.\n`);
  process.exit(1);
}

if (!isInstalled()) {
  process.stderr.write('Installing npm dependencies…\n');
  // A global install from a git URL passes its own settings down to this script, and they do not suit a build.
  const inherited = /^npm_config_(global|location|prefix|local_prefix|install_links|dry_run|omit|production)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', { shell: true, env, stdio: ['ignore', 2, 2] });
  process.exitCode = status ?? 1;
}

/** npm writes its own record of what it installed last of all, so an interrupted install has none. */
function isInstalled() {
  const record = join(root, 'node_modules/.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn(join(root, 'package-lock.json'))).every(
    ([path, { version, optional }]) =>
      path === '' || optional || (path in installed && installed[path]?.version === version),
  );
}

/**
 * @param {string} lockFile
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(lockFile) {
  return JSON.parse(readFileSync(lockFile, 'utf8')).packages;
}
