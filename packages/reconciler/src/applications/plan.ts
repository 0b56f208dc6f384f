import { type Application, MARK } from '@runyard/catalog';
import { type ApplicationChange, compareApplication } from '@runyard/emr';
import type { ApplicationRecord } from '../ledger/documents/index.ts';
import type { ApplicationStep } from '../passes/steps.ts';
import type { LiveApplication } from '../ports/index.ts';

export interface ApplicationSight {
  record: ApplicationRecord;
  /** Ours, or unmarked and to be adopted. */
  live: LiveApplication | undefined;
  /** The tags that it should have, our marks included. */
  tags: Record<string, string>;
  /** Whether it has open job runs, ours or others'. Looked at only while it drains. */
  isBusy: boolean;
  /** The engine has just refused to change it while started. */
  refusedLive: boolean;
}

/** `settling`: it will be through by itself in moments. */
export interface Wait {
  kind: 'wait';
  reason: string;
  settling: boolean;
}

export type ApplicationPlan = ApplicationStep | Wait | { kind: 'ready'; live: LiveApplication };

export function isStopped({ state }: LiveApplication): boolean {
  return state === 'CREATED' || state === 'STOPPED';
}

export function isStarted({ state }: LiveApplication): boolean {
  return state === 'STARTING' || state === 'STARTED';
}

export function changesTo(wanted: Application, { record, live }: ApplicationSight): ApplicationChange[] {
  return live ? compareApplication(wanted.settings, live.settings, record.declared?.settings) : [];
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

  const changes = changesTo(wanted, sight);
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
  if (!live) return step ?? { kind: 'wait', reason: 'it does not exist', settling: true };
  if (step?.kind === 'adopt-application' || step?.kind === 'tag-application') return step;
  if (!isStarted(live) && !isStopped(live)) return settling(live);
  if (!step) return { kind: 'ready', live };
  if (step.kind !== 'drain-application' && step.kind !== 'replace-application') {
    return live.state === 'STARTING' ? settling(live) : step;
  }
  if (isStarted(live) && !record.draining) return { ...step, kind: 'drain-application' };
  if (isBusy) return { kind: 'wait', reason: `it is draining, since ${step.reason}`, settling: false };
  if (isStopped(live)) return step;
  return { kind: 'stop-application', application: wanted.name, id: live.id, reason: 'it has drained' };
}

/** The next step that deletes an application of ours which the catalog no longer has. */
export function planPrune(live: LiveApplication, isBusy: boolean): ApplicationStep | Wait {
  const about = { application: live.tags[MARK.application] ?? live.id, id: live.id };
  if (isBusy) return { kind: 'wait', reason: 'it is deleted once its job runs have ended', settling: false };
  if (isStarted(live)) return { kind: 'stop-application', ...about, reason: 'it is to be deleted' };
  if (isStopped(live)) return { kind: 'delete-application', ...about, reason: 'the catalog no longer has it' };
  return settling(live);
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

function settling({ state }: LiveApplication): Wait {
  return { kind: 'wait', reason: `it is ${state}`, settling: true };
}

function fieldsOf(changes: readonly ApplicationChange[]): string {
  return changes.map(({ field }) => field).join(', ');
}
