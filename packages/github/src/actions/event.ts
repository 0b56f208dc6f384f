import { readFileSync } from 'node:fs';

export interface PullRequest {
  number: number;
  baseCommit?: string;
}

/** The pull request that started this workflow run, if one did. */
export function pullRequestOf(env: NodeJS.ProcessEnv): PullRequest | undefined {
  const found = readEvent(env.GITHUB_EVENT_PATH)?.pull_request;
  return typeof found?.number === 'number' ? { number: found.number, baseCommit: found.base?.sha } : undefined;
}

/** The page of this workflow run, which shows its summary. */
export function runUrlOf(env: NodeJS.ProcessEnv): string | undefined {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: run } = env;
  return server && repository && run ? `${server}/${repository}/actions/runs/${run}` : undefined;
}

interface WorkflowEvent {
  pull_request?: { number?: unknown; base?: { sha?: string } };
}

function readEvent(file: string | undefined): WorkflowEvent | undefined {
  if (!file) return undefined;
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as WorkflowEvent;
  } catch {
    // A container may be given the variable without the file. It then has no pull request to report to.
    return undefined;
  }
}
