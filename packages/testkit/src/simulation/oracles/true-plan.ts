import type { Outcome, Plan, Step } from '@runyard/reconciler';

/** A pass checks only some of these, where `plan` checks all. */
const IN_TURNS = new Set<Step['kind']>(['repair-table', 'repair-partitions', 'put-wake-up']);

/** How a plan differs from the pass that followed it, with nothing in between. */
export function untruthIn(plan: Plan, pass: Outcome): string | undefined {
  if (movesAnApplication(plan, pass)) return undefined;
  // A new attempt's request goes without saying, and what follows from a reply is more than a plan can know.
  const sent = new Set(pass.steps.flatMap((step) => (step.kind === 'submit-run' ? step.attemptId : [])));
  const known = new Set(plan.open.map(({ attemptId }) => attemptId));
  const isForeseeable = (step: Step): boolean => {
    if (step.kind === 'submit-run') return known.has(step.attemptId);
    return step.kind !== 'start-application' && !(step.kind === 'cancel-run' && sent.has(step.attemptId));
  };
  const taken = keysOf(pass.steps.filter(isForeseeable));
  const unplanned = without(taken, keysOf(plan.steps));
  if (unplanned !== undefined) return `the pass takes a step that the plan did not show: ${unplanned}`;

  // The plan shows all that an application still needs, and the pass may have to wait halfway.
  const isWaiting = (step: Step): boolean =>
    'application' in step && pass.pending.some(({ application }) => application.split(' ')[0] === step.application);
  const untaken = without(keysOf(plan.steps.filter((step) => !IN_TURNS.has(step.kind) && !isWaiting(step))), taken);
  if (untaken !== undefined) return `the plan shows a step that the pass did not take: ${untaken}`;

  const waitsOf = ({ waiting }: Plan | Outcome): string[] => waiting.map(({ job, runTime }) => `${job} ${runTime}`);
  const wait = without(waitsOf(plan), waitsOf(pass));
  return wait && `the plan says that ${wait} waits, and it does not`;
}

/**
 * A recorded request can start a stopped application, which then holds it up or has to drain for an update. And a job
 * run that ends the moment it is cancelled can end a drain.
 */
function movesAnApplication(plan: Plan, pass: Outcome): boolean {
  const has = ({ steps }: Plan | Outcome, kind: Step['kind']): boolean => steps.some((step) => step.kind === kind);
  const drainsUnplanned = pass.pending.length > 0 && has(plan, 'update-application');
  if (has(plan, 'submit-run') && (has(pass, 'start-application') || drainsUnplanned)) return true;
  return has(plan, 'cancel-run') && has(pass, 'stop-application');
}

/** Short of its deletion, an application's steps count as one, since each reply decides the next. Others have to agree in every field. */
function keysOf(steps: readonly Step[]): string[] {
  const applications = steps.flatMap((step) => {
    if (step.kind === 'delete-application') return `the deletion of ${step.id}`;
    // A pruned one is stopped first, under the name that it had.
    return 'application' in step && step.kind !== 'stop-application' ? `a change of ${step.application}` : [];
  });
  const others = steps.filter((step) => !('application' in step));
  return [...new Set(applications), ...others.map((step) => JSON.stringify({ ...step, jobRunId: undefined }))];
}

/** The first of `these` that `those` does not have as often. */
function without(these: readonly string[], those: readonly string[]): string | undefined {
  const left = [...those];
  return these.find((key) => !left.includes(key) || left.splice(left.indexOf(key), 1).length === 0);
}
