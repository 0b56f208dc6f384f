import { spawnSync } from 'node:child_process';
import { UserError } from '@runyard/core';

interface GitOptions {
  env?: NodeJS.ProcessEnv;
}

const SETTINGS = {
  // Messages in English, paths that are never patterns, and no lock taken merely to look.
  LC_ALL: 'C',
  GIT_LITERAL_PATHSPECS: '1',
  GIT_OPTIONAL_LOCKS: '0',
  // A git hook exports these, and git would then take any folder that it is run in for the root.
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

/** What git prints. Throws a `UserError` with git's own words if it fails. */
export function git(folder: string, args: string[], options: GitOptions = {}): string {
  const result = tryGit(folder, args, options);
  if (!result.ok) throw new UserError(`git ${args[0] ?? ''} failed: ${result.stderr.trim()}`);
  return result.stdout;
}

/** For questions that git answers with its exit code. */
export function tryGit(
  folder: string,
  args: string[],
  options: GitOptions = {},
): { ok: boolean; stdout: string; stderr: string; missing: boolean } {
  const result = spawnSync('git', args, {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1 << 30,
    env: { ...process.env, ...SETTINGS, ...options.env },
  });
  if (result.error) {
    const missing = (result.error as NodeJS.ErrnoException).code === 'ENOENT';
    return { ok: false, stdout: '', stderr: missing ? 'git is not installed' : result.error.message, missing };
  }
  return { ok: result.status === 0, stdout: result.stdout, stderr: result.stderr, missing: false };
}
