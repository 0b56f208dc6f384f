import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { GitHubServer } from './server.ts';

export interface WorkflowRun {
  github: GitHubServer;
  env: Record<string, string>;
  summary: () => string;
}

/** The surroundings of a workflow step for pull request 7, until the test ends. */
export async function aWorkflowRun({ baseCommit }: { baseCommit?: string } = {}): Promise<WorkflowRun> {
  const github = await GitHubServer.start();
  const folder = mkdtempSync(join(tmpdir(), 'runyard-workflow-'));
  onTestFinished(async () => {
    await github.stop();
    rmSync(folder, { recursive: true });
  });
  const files = { GITHUB_EVENT_PATH: join(folder, 'event.json'), GITHUB_STEP_SUMMARY: join(folder, 'summary.md') };
  writeFileSync(files.GITHUB_EVENT_PATH, JSON.stringify({ pull_request: { number: 7, base: { sha: baseCommit } } }));
  writeFileSync(files.GITHUB_STEP_SUMMARY, '');
  return {
    github,
    env: { ...github.env, ...files, GITHUB_ACTIONS: 'true' },
    summary: () => readFileSync(files.GITHUB_STEP_SUMMARY, 'utf8'),
  };
}
