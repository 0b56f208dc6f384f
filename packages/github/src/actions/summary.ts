import { appendFileSync, statSync } from 'node:fs';
import { shorten } from './shorten.ts';

/** In bytes, for one step. GitHub drops a longer summary whole. */
export const SUMMARY_LIMIT = 1024 * 1024;

/** Adds to the summary of the workflow's job. Outside a workflow it does nothing. */
export function appendSummary(env: NodeJS.ProcessEnv, markdown: string): void {
  const file = env.GITHUB_STEP_SUMMARY;
  if (!file) return;
  const used = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  appendFileSync(file, shorten(`${markdown.trimEnd()}\n\n`, SUMMARY_LIMIT - used));
}
