import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, symlink } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { refuseInUnitTest } from '../unit-tests.ts';

const run = promisify(execFile);

/** The path of a program from `requirements.txt`, or of the `python` that has those packages. */
export async function pythonTool(name: string): Promise<string> {
  refuseInUnitTest('moto or another Python tool', 'aws');
  return join(await installPythonTools(), name);
}

/** Installs `requirements.txt` into the user's cache, unless it is there, and returns the folder of its programs. */
export async function installPythonTools(): Promise<string> {
  const requirements = fileURLToPath(new URL('../../requirements.txt', import.meta.url));
  const digest = createHash('sha256')
    .update(await readFile(requirements))
    .digest('hex');
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'runyard', 'test-tools');
  const link = join(cache, digest.slice(0, 16));
  const programs = join(link, 'bin');
  if (existsSync(join(programs, 'python'))) return programs;

  // A virtual environment cannot be moved. So each caller builds its own, and the first to finish links to it:
  // nobody waits on a lock, and an interrupted install is never found.
  await mkdir(cache, { recursive: true });
  const build = await mkdtemp(`${link}-`);
  try {
    await run('python3', ['-m', 'venv', build]);
    await run(join(build, 'bin', 'python'), ['-m', 'pip', 'install', '--quiet', '--requirement', requirements]);
  } catch (error) {
    await rm(build, { recursive: true, force: true });
    throw error;
  }
  if (existsSync(join(programs, 'python'))) {
    await rm(build, { recursive: true });
  } else {
    await symlink(build, `${build}.link`);
    await rename(`${build}.link`, link);
  }
  return programs;
}
