import { readFileSync } from 'node:fs';
import { tryGit } from './git.ts';

const USUAL_NAMES = ['main', 'master', 'trunk'];

/**
 * The commits at which the repository's default branch ends: as it was last fetched, and as it is here. None if
 * nothing says which branch that is. A runner's clone has no `origin/HEAD`, and may have no branch at all.
 */
export function tipsOfDefaultBranch(root: string, env: NodeJS.ProcessEnv): string[] {
  const format = '--format=%(refname) %(objectname) %(symref)';
  const listed = tryGit(root, ['for-each-ref', format, 'refs/heads', 'refs/remotes/origin']).stdout;
  const refs = new Map(listed.split('\n').map((line) => [line.split(' ')[0] ?? '', line.split(' ').slice(1)]));
  const tipsOf = (name: string): string[] => {
    const tips = [`refs/remotes/origin/${name}`, `refs/heads/${name}`].flatMap((ref) => refs.get(ref)?.[0] ?? []);
    const isRunFor = env.GITHUB_ACTIONS === 'true' && env.GITHUB_REF === `refs/heads/${name}`;
    return tips.length === 0 && isRunFor ? [env.GITHUB_SHA ?? 'HEAD'] : [...new Set(tips)];
  };
  const stated = statedByGitHub(env) ?? refs.get('refs/remotes/origin/HEAD')?.[1]?.slice('refs/remotes/origin/'.length);
  return (stated ? [stated] : USUAL_NAMES).map(tipsOf).find((tips) => tips.length > 0) ?? [];
}

function statedByGitHub(env: NodeJS.ProcessEnv): string | undefined {
  if (env.GITHUB_ACTIONS !== 'true') return undefined;
  // A schedule runs on the default branch only.
  if (env.GITHUB_EVENT_NAME === 'schedule') return env.GITHUB_REF?.replace('refs/heads/', '');
  try {
    const event = JSON.parse(readFileSync(env.GITHUB_EVENT_PATH ?? '', 'utf8')) as {
      repository?: { default_branch?: string };
    };
    return event.repository?.default_branch;
  } catch {
    return undefined;
  }
}
