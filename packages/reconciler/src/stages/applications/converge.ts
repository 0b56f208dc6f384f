import { isDeepStrictEqual } from 'node:util';
import type { Application } from '@runyard/catalog';
import { renderApplication } from '@runyard/emr';
import { applicationSubject } from '../../events/subjects.ts';
import type { ApplicationRecord } from '../../ledger/documents/index.ts';
import { namesFor } from '../../ledger/identity.ts';
import type { Result } from '../../pass/results.ts';
import type { Action, Change, Means, Take, View } from '../../pass/stage.ts';
import { digestOf, executeApplicationStep, rejection } from './execute.ts';
import type { ApplicationFinder } from './finder.ts';
import {
  type ApplicationSight,
  foreseeEnd,
  isWait,
  needsItIdle,
  planApplication,
  stepsToward,
  withIntent,
} from './plan.ts';

/** The longest way is: adopt, tag, update, drain, stop, replace, create. */
const MOST_STEPS = 10;

/**
 * Each reply decides what can follow, so a pass takes one step and looks again. The change that it hands over holds
 * all the steps and where they lead, which is what `plan` shows.
 */
export async function converge(
  view: View,
  take: Take,
  finder: ApplicationFinder,
  wanted: Application,
  id: string,
): Promise<Result[]> {
  const subject = applicationSubject(wanted);
  const settling = (reason: string): Result[] => [{ kind: 'settling', subject, reason }];
  const key = keyOfChange(view, wanted);
  /** A bad change must not stop the application's jobs for as long as nobody mends it. */
  const keepOldSettings = ({ record, live }: ApplicationSight, why: string): Promise<Result[]> => {
    const error = rejection({ kind: 'update-application', application: wanted.name }, why);
    const results: Result[] = [
      { kind: 'failed', subject, error },
      { kind: 'ready', subject, live },
    ];
    return take({ results, ...saving({ ...record, draining: undefined, rejected: { key, why } }) });
  };

  let refusedLive = false;
  let previous = '';
  for (let taken = 0; taken < MOST_STEPS; taken += 1) {
    const sight = await observe(view, finder, wanted, id, refusedLive);
    const { record, live } = sight;
    const next = planApplication(wanted, sight);
    if (next.kind === 'ready') {
      const declared = { settings: wanted.settings, tags: wanted.tags };
      return take({
        results: [{ ...next, subject }],
        ...saving({ ...record, declared, draining: undefined, rejected: undefined }),
      });
    }
    if (live) await take(saving(record));
    // Another drain would only restart its streams and hold up its jobs, to hear the same answer.
    if (next.kind === 'drain-application' && record.rejected?.key === key)
      return keepOldSettings(sight, record.rejected.why);
    // The engine has taken this step and does not show it yet.
    if (JSON.stringify(next) === previous) break;
    previous = JSON.stringify(next);

    const act = async (means: Means): Promise<Change> => {
      if (isWait(next)) return { results: [{ ...next, subject }] };
      const reply = await executeApplicationStep(means, view.catalog, wanted, sight, next);
      if (reply.kind === 'done') return { steps: [next] };
      const isUpdate = next.kind === 'update-application';
      if (reply.kind === 'rejected' && !isUpdate) throw rejection(next, reply.why);
      if (reply.kind === 'rejected') return { results: await keepOldSettings(sight, reply.why) };
      if (!isUpdate || live?.state !== 'STARTED') return { results: settling(reply.why) };
      refusedLive = true;
      return {};
    };
    const foreseen: Result = { ...foreseeEnd(wanted, sight), subject };
    const results = await take({ steps: stepsToward(wanted, sight), results: [foreseen], act });
    if (results.length > 0) return results;
  }
  return settling('it does not show its last change yet');
}

async function observe(
  view: View,
  finder: ApplicationFinder,
  wanted: Application,
  id: string,
  refusedLive: boolean,
): Promise<ApplicationSight> {
  const { catalog, ledger, ports } = view;
  const { name, tags } = renderApplication(catalog, wanted, { commit: ports.repository.commit, clientToken: '' });
  const record: ApplicationRecord = ledger.records.applications.get(id) ?? namesFor(id, wanted);
  const live = await finder.find(wanted, record, name);
  const sight = { record: withIntent(record, wanted, live), live, tags, isBusy: false, refusedLive };
  const isGivenUp = !record.draining && record.rejected?.key === keyOfChange(view, wanted);
  if (!live || isGivenUp || !stepsToward(wanted, sight).some(needsItIdle)) return sight;
  return { ...sight, isBusy: await finder.isBusy(live.id) };
}

/** A change that was refused is tried again with the next commit. */
function keyOfChange({ ports }: View, { settings }: Application): string {
  return digestOf([ports.repository.commit, settings]);
}

/** It writes only if the record differs, so an idle pass writes nothing. */
function saving(record: ApplicationRecord): Action {
  const json = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
  return {
    async record(ledger) {
      const isSaved = isDeepStrictEqual(json(record), json(ledger.records.applications.get(record.id)));
      if (!isSaved) await ledger.saveApplication(record);
    },
  };
}
