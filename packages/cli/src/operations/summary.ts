import { messageOf, UserError } from '@runyard/core';
import type { Outcome } from '@runyard/reconciler';
import { errorMarkdown, outcomeMarkdown, type Setting } from '@runyard/views';

export function summarizeOutcome(outcome: Outcome, setting: Setting): Promise<void> {
  return addToJobSummary(() => outcomeMarkdown(outcome, setting));
}

export function summarizeError(error: unknown): Promise<void> {
  return addToJobSummary(() =>
    errorMarkdown({ message: messageOf(error), hint: error instanceof UserError ? error.hint : undefined }),
  );
}

async function addToJobSummary(markdown: () => string): Promise<void> {
  if (!process.env.GITHUB_STEP_SUMMARY) return;
  const { appendSummary } = await import('@runyard/github');
  appendSummary(process.env, markdown());
}
