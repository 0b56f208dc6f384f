import { isDeepStrictEqual } from 'node:util';
import type { Application } from '@runyard/catalog';
import { renderApplication } from '@runyard/emr';
import { identify } from '../definitions/identity.ts';
import type { ApplicationRecord } from '../ledger/documents/index.ts';
import type { Selection } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import type { ApplicationStep } from '../passes/steps.ts';
import type { LiveApplication } from '../ports/index.ts';
import { digestOf, executeApplicationStep, rejection } from './execute.ts';
import type { ApplicationFinder } from './finder.ts';
import { changesTo, planApplication, stepsToward, type ApplicationSight, type Wait } from './plan.ts';

/** Whether new job runs may start on an application. */
export type Availability = { kind: 'ready'; live: LiveApplication } | Wait;

/** The longest way is: adopt, tag, update, drain, stop, replace, create. */
const MOST_STEPS = 10;

/** Takes each application as far as it can go without waiting. One that is missing from the result had a problem. */
export async function syncApplications(
  session: Session,
  finder: ApplicationFinder,
  selection: Selection,
): Promise<Map<string, Availability>> {
  const availability = new Map<string, Availability>();
  await eachApplication(session, selection, async (wanted, record) => {
    availability.set(wanted.name, await converge(session, finder, wanted, record));
  });
  return availability;
}

/** The steps that each application needs, without taking them. */
export async function previewApplications(
  session: Session,
  finder: ApplicationFinder,
  selection: Selection,
): Promise<ApplicationStep[]> {
  const steps: ApplicationStep[] = [];
  await eachApplication(session, selection, async (wanted, record) => {
    steps.push(...stepsToward(wanted, await observe(session, finder, wanted, record, false)));
  });
  return steps.sort((a, b) => a.application.localeCompare(b.application));
}

async function converge(
  session: Session,
  finder: ApplicationFinder,
  wanted: Application,
  first: ApplicationRecord,
): Promise<Availability> {
  const { ledger } = session;
  const save = async (record: ApplicationRecord): Promise<ApplicationRecord> => {
    const json = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
    if (!isDeepStrictEqual(json(record), json(ledger.records.applications.get(record.id)))) {
      await ledger.saveApplication(record);
    }
    return record;
  };
  const key = digestOf([session.ports.repository.commit, wanted.settings]);
  /** A bad change must not stop the application's jobs for as long as nobody mends it. */
  const keepOldSettings = async (
    record: ApplicationRecord,
    live: LiveApplication,
    why: string,
  ): Promise<Availability> => {
    session.report(
      `application ${wanted.name}`,
      rejection({ kind: 'update-application', application: wanted.name }, why),
    );
    await save({ ...record, draining: undefined, rejected: { key, why } });
    return { kind: 'ready', live };
  };
  let refusedLive = false;
  let previous = '';
  for (let taken = 0; taken < MOST_STEPS; taken += 1) {
    let sight = await observe(session, finder, wanted, ledger.records.applications.get(first.id) ?? first, refusedLive);
    sight = { ...sight, record: withIntent(sight, wanted) };
    const next = planApplication(wanted, sight);
    if (next.kind === 'ready') {
      const declared = { settings: wanted.settings, tags: wanted.tags };
      await save({ ...sight.record, declared, draining: undefined, rejected: undefined });
      return next;
    }
    if (sight.live) await save(sight.record);
    if (next.kind === 'wait') return next;
    // Another drain would only restart its streams and hold up its jobs, to hear the same answer.
    const { rejected } = sight.record;
    if (sight.live && next.kind === 'drain-application' && rejected?.key === key) {
      return keepOldSettings(sight.record, sight.live, rejected.why);
    }
    // The engine has taken this step and does not show it yet.
    if (JSON.stringify(next) === previous) break;
    previous = JSON.stringify(next);

    const reply = await executeApplicationStep(session, wanted, sight, next);
    if (reply.kind === 'done') {
      session.did(next);
    } else if (reply.kind === 'later' && next.kind === 'update-application' && sight.live?.state === 'STARTED') {
      refusedLive = true;
    } else if (reply.kind === 'later') {
      return { kind: 'wait', reason: reply.why, settling: true };
    } else {
      if (next.kind !== 'update-application' || !sight.live) throw rejection(next, reply.why);
      return keepOldSettings(sight.record, sight.live, reply.why);
    }
  }
  return { kind: 'wait', reason: 'it does not show its last change yet', settling: true };
}

/** What is about to be declared is recorded beside what was, so that a crash in between forgets neither. */
function withIntent({ record, live }: ApplicationSight, wanted: Application): ApplicationRecord {
  if (!live) return { ...record, name: wanted.name };
  const declared = {
    settings: { ...wanted.settings, ...record.declared?.settings },
    tags: { ...wanted.tags, ...record.declared?.tags },
  };
  return { ...record, name: wanted.name, applicationId: live.id, createToken: undefined, declared };
}

async function observe(
  session: Session,
  finder: ApplicationFinder,
  wanted: Application,
  record: ApplicationRecord,
  refusedLive: boolean,
): Promise<ApplicationSight> {
  const { commit } = session.ports.repository;
  const { name, tags } = renderApplication(session.catalog, wanted, { commit, clientToken: '' });
  const live = await finder.find(wanted, record, name);
  const sight = { record, live, tags, isBusy: false, refusedLive };
  const mustBeIdle = record.draining !== undefined || changesTo(wanted, sight).some(({ how }) => how === 'replace');
  return live && mustBeIdle ? { ...sight, isBusy: await finder.isBusy(live.id) } : sight;
}

function eachApplication(
  session: Session,
  selection: Selection,
  work: (wanted: Application, record: ApplicationRecord) => Promise<void>,
): Promise<void> {
  const { catalog, ledger } = session;
  const { identities } = identify(ledger, 'applications', ledger.records.applications, catalog.applications);
  const used = new Set(
    [...catalog.jobs.values()].filter(({ name }) => selection.has(name)).map((job) => job.application),
  );
  return session.each(
    [...catalog.applications.values()].filter(({ name }) => selection.isEverything || used.has(name)),
    ({ name }) => `application ${name}`,
    async (wanted) => {
      const identity = identities.get(wanted.name);
      if (identity?.kind === 'unreadable') throw identity.error;
      if (identity)
        await work(wanted, identity.kind === 'known' ? identity.record : { id: identity.id, name: wanted.name });
    },
  );
}
