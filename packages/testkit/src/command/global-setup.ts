import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { REPOSITORY_ROOT } from '../repository-root.ts';

/**
 * Builds and installs the command in a folder of this run's own, so that no other run and no build disturbs it.
 * The first project that needs it does so for all.
 */
export function setup(): (() => void) | undefined {
  if (process.env.RUNYARD_TEST_INSTALLATION) return undefined;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'runyard-installation-')));
  const remove = (): void => {
    delete process.env.RUNYARD_TEST_INSTALLATION;
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    install(folder);
  } catch (error) {
    remove();
    throw error;
  }
  process.env.RUNYARD_TEST_INSTALLATION = folder;
  return remove;
}

function install(folder: string): void {
  const { files } = JSON.parse(readFileSync(join(REPOSITORY_ROOT, 'package.json'), 'utf8')) as { files: string[] };
  const filter = (path: string): boolean => basename(path) !== '__pycache__';
  for (const name of ['package.json', ...files.filter((name) => name !== 'dist' && !name.startsWith('!'))]) {
    cpSync(join(REPOSITORY_ROOT, name), join(folder, name), { recursive: true, filter });
  }
  execFileSync(process.execPath, ['--import', 'tsx', 'packages/cli/scripts/build.ts', folder], {
    cwd: REPOSITORY_ROOT,
    stdio: 'inherit',
  });
}
