// What `validate` and `plan --base` add inside a GitHub Actions workflow. Nothing here changes an exit code.
import type { Diagnostic } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { appendSummary, COMMENT_LIMIT, keepComment, pullRequestOf, runUrlOf, SUMMARY_LIMIT } from '@runyard/github';
import { type Review, reviewMarkdown } from '@runyard/views';
import { annotationsFor, diagnosticsMarkdown, workflowCommand } from '@runyard/views/console';
import type { Invocation } from '../frame/invocation.ts';
import { Checkout } from '../git/checkout.ts';
import { pathInRepository } from './revisions.ts';

/** Marks the diagnostics' lines, and lists all of them in the job's summary. */
export function reportDiagnostics({ catalogFolder, output }: Invocation, diagnostics: Diagnostic[]): void {
  appendSummary(process.env, diagnosticsMarkdown(diagnostics, SUMMARY_LIMIT));
  if (diagnostics.length === 0) return;
  const checkout = orNothing(() => Checkout.find(catalogFolder));
  // GitHub knows a file by its path in the repository, wherever the step runs.
  const located = diagnostics.map((each) =>
    checkout ? { ...each, file: pathInRepository(checkout, each.file) } : each,
  );
  output.workflowCommands(annotationsFor(located, new Set(checkout && filesChangedIn(checkout))));
}

export async function reportPlan(
  invocation: Invocation,
  review: Review,
  { comment }: { comment: boolean | undefined },
): Promise<void> {
  appendSummary(process.env, reviewMarkdown(review, { maxBytes: SUMMARY_LIMIT }));
  if (!comment) return;
  await post(invocation, reviewMarkdown(review, { maxBytes: COMMENT_LIMIT, fullPlanUrl: runUrlOf(process.env) }), {
    onlyUpdate: review.environments.every(({ action }) => action === undefined),
  });
}

/** An earlier plan must not stay on a pull request that no longer has one. */
export function commentInvalid(invocation: Invocation, diagnostics: Diagnostic[]): Promise<void> {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return post(invocation, diagnosticsMarkdown(errors, COMMENT_LIMIT), { onlyUpdate: false });
}

async function post(invocation: Invocation, markdown: string, { onlyUpdate }: { onlyUpdate: boolean }): Promise<void> {
  const { catalogFolder, environment, environmentGiven, output } = invocation;
  const folder = pathInRepository(Checkout.require(catalogFolder, '--comment'), catalogFolder);
  const topic = `plan ${folder}${environmentGiven ? ` ${environment}` : ''}`;
  const outcome = await keepComment(process.env, { topic, markdown, onlyUpdate });
  if (outcome.kind !== 'not-posted') return;
  const message = `No comment was posted. ${outcome.reason}`;
  if (process.env.GITHUB_ACTIONS !== 'true') output.progress(message);
  else output.workflowCommands([workflowCommand('notice', { title: 'Runyard' }, `${message} See the job's summary.`)]);
}

/** They only decide which annotations go first, so a shallow clone does without. */
function filesChangedIn(checkout: Checkout): string[] | undefined {
  const base = pullRequestOf(process.env)?.baseCommit;
  if (base === undefined) return undefined;
  return orNothing(() =>
    checkout.changedFiles(checkout.mergeBase(base)).map((file) => pathInRepository(checkout, file)),
  );
}

function orNothing<Result>(ask: () => Result): Result | undefined {
  try {
    return ask();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
