import { InvalidCatalogError } from '@runyard/catalog';
import { instantAt, UserError } from '@runyard/core';
import { COST_ASSUMPTIONS } from '@runyard/emr';
import { compareRevisions } from '@runyard/review';
import { loadCatalog } from '@runyard/rules';
import { renderReview, type Review } from '@runyard/views';
import type { PlanArgs } from '../declarations/plan.ts';
import type { ExitCode } from '../frame/declaration.ts';
import { keepHeapSmall } from '../frame/v8-settings.ts';
import type { Invocation } from '../frame/invocation.ts';
import { Checkout } from '../git/checkout.ts';
import { commentInvalid, reportPlan } from '../review/github.ts';
import { readBase, readHead } from '../review/revisions.ts';
import { narrowTo, selectedIn } from '../review/selection.ts';

/** `plan --base`: the working tree against the commit where it left that revision. */
export async function action(invocation: Invocation, options: PlanArgs): Promise<ExitCode> {
  const { base: ref } = options;
  if (!ref) throw new UserError('This plan needs the revision to compare with, as in --base main.');
  const { catalogFolder, environment, environmentGiven, output } = invocation;
  keepHeapSmall();
  const loaded = loadCatalog(catalogFolder);
  const checkout = Checkout.require(catalogFolder, '--base');
  if (loaded.diagnostics.some(({ severity }) => severity === 'error')) {
    if (options.comment) await commentInvalid(invocation, loaded.diagnostics);
    throw new InvalidCatalogError(loaded.diagnostics);
  }

  const commit = checkout.mergeBase(ref);
  const only = environmentGiven ? environment : undefined;
  const head = await readHead(loaded, only === undefined ? loaded.environments : [only]);
  const base = await readBase(checkout, commit, { catalogFolder, only });
  const all = compareRevisions(base.revision, head, instantAt(Date.now()));
  const selected = options.select && selectedIn([head, base.revision], options.select);
  const environments = selected ? all.map((changes) => narrowTo(selected, changes)) : all;
  if (options.recentCost !== undefined) {
    const catalog = { ...loaded.resolve(options.recentCost), root: loaded.root };
    const { withRecentCost } = await import('../review/recent-cost.ts');
    for (const [index, changes] of environments.entries()) {
      if (changes.environment === options.recentCost)
        environments[index] = await withRecentCost(invocation, catalog, changes);
    }
  }

  const review: Review = { base: { ref, commit, catalog: base.catalog }, environments };
  const hasChanges = review.environments.some(({ action }) => action !== undefined);
  output.result({ hasChanges, ...review, costAssumptions: COST_ASSUMPTIONS }, (style) => renderReview(review, style));
  await reportPlan(invocation, review, options);
  return hasChanges && options.detailedExitcode ? 2 : 0;
}
