import { type Application, MARK } from '@runyard/catalog';
import { hideValue, plainText } from '@runyard/core';
import { type ApplicationChange, compareApplication } from '@runyard/emr';
import type { ApplicationStep } from '../../events/steps.ts';
import type { ApplicationRecord } from '../../ledger/documents/index.ts';
import { renamed } from '../../ledger/identity.ts';
import { isStarted, isStopped, type LiveApplication } from '../../ports/index.ts';

export interface ApplicationSight {
  record: ApplicationRecord;
  /** Ours, or unmarked and to be adopted. */
  live: LiveApplication | undefined;
  /** The tags that it should have, our marks included. */
  tags: Record<string, string>;
  /** Whether it has open job runs, ours or others'. Looked at only if a step needs it idle. */
  isBusy: boolean;
  /** The engine has just refused to change it while started. */
  refusedLive: boolean;
}

export type Wait = { kind: 'settling'; reason: string } | { kind: 'blocked'; reason: string };

export type ApplicationPlan = ApplicationStep | Wait | { kind: 'ready'; live: LiveApplication };

export function isWait(plan: ApplicationPlan): plan is Wait {
  return plan.kind === 'settling' || plan.kind === 'blocked';
}

/** All that separates an application from its definition, in order. */
export function stepsToward(wanted: Application, sight: ApplicationSight): ApplicationStep[] {
  const { live } = sight;
  if (!live) return [{ kind: 'create-application', application: wanted.name, reason: 'it does not exist' }];
  const about = { application: wanted.name, id: live.id };
  const steps: ApplicationStep[] = [];
  const retagging = planTags(sight, live);
  if (!(MARK.catalog in live.tags)) steps.push({ kind: 'adopt-application', ...about, reason: 'it has `adopt: true`' });
  else if (retagging) steps.push({ kind: 'tag-application', ...about, ...retagging, reason: 'its tags differ' });

  const changes = compareApplication(wanted.settings, live.settings, sight.record.declared?.settings).map(
    withoutSecrets,
  );
  const fixed = changes.filter(({ how }) => how === 'replace');
  if (fixed.length > 0) {
    return [
      ...steps,
      { kind: 'replace-application', ...about, changes, reason: `${fieldsOf(fixed)} cannot be changed` },
    ];
  }
  const atOnce = changes.filter(({ how }) => !isStarted(live) || (how === 'live' && !sight.refusedLive));
  const later = changes.filter((change) => !atOnce.includes(change));
  if (atOnce.length > 0)
    steps.push({ kind: 'update-application', ...about, changes: atOnce, reason: 'its settings differ' });
  if (later.length > 0) {
    const reason = `${fieldsOf(later)} can change only while it is stopped`;
    steps.push({ kind: 'drain-application', ...about, changes: later, reason });
  }
  return steps;
}

/** What can be done about the first of those steps in the state that the application is in. */
export function planApplication(wanted: Application, sight: ApplicationSight): ApplicationPlan {
  const { live, record, isBusy } = sight;
  const [step] = stepsToward(wanted, sight);
  if (!live) return step ?? { kind: 'settling', reason: 'it does not exist' };
  if (step?.kind === 'adopt-application' || step?.kind === 'tag-application') return step;
  if (!isStarted(live) && !isStopped(live)) return settling(live);
  if (!step) return { kind: 'ready', live };
  if (!needsItIdle(step)) {
    return live.state === 'STARTING' ? settling(live) : step;
  }
  if (isStarted(live) && !record.draining) return { ...step, kind: 'drain-application' };
  if (isBusy) return draining(step);
  if (isStopped(live)) return step;
  return { kind: 'stop-application', application: wanted.name, id: live.id, reason: 'it has drained' };
}

/** Where it stands once this pass has taken all the steps that it can. One that is made anew has no `live` yet. */
export function foreseeEnd(
  wanted: Application,
  sight: ApplicationSight,
): Wait | { kind: 'ready'; live?: LiveApplication } {
  const step = stepsToward(wanted, sight).find(needsItIdle);
  if (step && sight.isBusy) return draining(step);
  const next = planApplication(wanted, sight);
  return isWait(next) ? next : { kind: 'ready', live: step?.kind === 'replace-application' ? undefined : sight.live };
}

export function needsItIdle(step: ApplicationStep): step is Extract<ApplicationStep, { changes: unknown }> {
  return step.kind === 'drain-application' || step.kind === 'replace-application';
}

/** What is about to be declared is recorded beside what was, so that a crash in between forgets neither. */
export function withIntent(
  record: ApplicationRecord,
  wanted: Application,
  live: LiveApplication | undefined,
): ApplicationRecord {
  if (!live) return renamed(record, wanted.name);
  const declared = {
    settings: { ...wanted.settings, ...record.declared?.settings },
    tags: { ...wanted.tags, ...record.declared?.tags },
  };
  return { ...renamed(record, wanted.name), applicationId: live.id, createToken: undefined, declared };
}

export function deletionOf({ id, tags }: LiveApplication): ApplicationStep {
  const application = tags[MARK.application] ?? id;
  return { kind: 'delete-application', application, id, reason: 'the catalog no longer has it' };
}

/** The next step that deletes an application of ours which the catalog no longer has. */
export function planPrune(live: LiveApplication, isBusy: boolean): ApplicationStep | Wait {
  const deletion = deletionOf(live);
  if (isBusy) return { kind: 'blocked', reason: 'it is deleted once its job runs have ended' };
  if (isStarted(live)) return { ...deletion, kind: 'stop-application', id: live.id, reason: 'it is to be deleted' };
  return isStopped(live) ? deletion : settling(live);
}

/** The commit tag names the last change, so a newer commit alone is no reason to write (P7). */
function planTags(
  { tags, record }: ApplicationSight,
  live: LiveApplication,
): { set: Record<string, string>; remove: string[] } | undefined {
  const differing = Object.entries(tags).filter(([key, value]) => live.tags[key] !== value);
  const remove = Object.keys(record.declared?.tags ?? {}).filter((key) => !(key in tags) && key in live.tags);
  const matters = differing.some(([key]) => key !== MARK.commit || live.tags[key] === undefined);
  return matters || remove.length > 0 ? { set: Object.fromEntries(differing), remove } : undefined;
}

function draining({ reason }: ApplicationStep): Wait {
  return { kind: 'blocked', reason: `it is draining, since ${reason}` };
}

function settling({ state }: LiveApplication): Wait {
  return { kind: 'settling', reason: `it is ${state}` };
}

function fieldsOf(changes: readonly ApplicationChange[]): string {
  return changes.map(({ field }) => field).join(', ');
}

/** A live value may be a secret that someone typed into the console, and steps are printed as JSON too (P10). */
function withoutSecrets(change: ApplicationChange): ApplicationChange {
  const masked = (path: string, value: unknown): unknown =>
    typeof value === 'string' ? hideValue(path, plainText(value)) : value;
  const details = change.details.map(({ path, from, to }) => ({
    path,
    from: masked(path, from),
    to: masked(path, to),
  }));
  return { ...change, details };
}
