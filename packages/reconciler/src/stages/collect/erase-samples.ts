import { isDeepStrictEqual } from 'node:util';
import { outputOf, type TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { tableSubject } from '../../events/subjects.ts';
import { openAttemptsOf } from '../../jobs/open-attempt.ts';
import type { Attempt, ClosedAttempt, JobRecord } from '../../ledger/documents/index.ts';
import { alertsWithoutRows, attemptWithoutRows, jobWithoutRows } from '../../ledger/without-rows.ts';
import { inParallel } from '../../parallel.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import type { Action, Take, View } from '../../pass/stage.ts';
import { encodeReport, readReport } from '../../tables/checks/inspection.ts';
import { samplesLocation } from '../../tables/checks/samples-location.ts';
import { safeReport } from '../../tables/checks/samples.ts';

/** The rewriting of one file. None depends on another, so a repeat finds just those that are left. */
interface Erasure {
  kind: 'erasure';
  action: Action;
}

/**
 * Erases the rows that the state quotes for a table, whether the first release put them there or `samples` did (P10).
 * That takes in the failures of the jobs that read it, whose exceptions quote its rows too.
 */
export async function eraseSamples(view: View, take: Take, table: TableName): Promise<Result[]> {
  const { ledger } = view;
  const subject = tableSubject({ name: table });
  ledger.requireAllReadable();
  const writers = new Set((await ledger.moves(table)).map(({ jobId }) => jobId));
  const producer = outputOf(view.catalog, table)?.job.name;
  const involved = new Set<string>();
  const found = await eachIsolated(
    ledger.records.jobs.values(),
    () => subject,
    async (record) => {
      const isWriter = writers.has(record.id) || record.name === producer;
      const { isInvolved, erasures } = await inJob(view, table, record, isWriter);
      if (isInvolved) involved.add(record.id);
      return erasures;
    },
  );
  const erasures = [...found.filter((each) => each.kind === 'erasure'), ...inAlerts(view, involved)];
  await inParallel(erasures, ({ action }) => take(action));

  const reason = 'they quote its rows';
  const done = await take({
    steps: erasures.length > 0 ? [{ kind: 'erase-samples', table, files: erasures.length, reason }] : [],
    // Even where nothing else was left: it keeps a record as it once was. It comes back with a later pass.
    async act({ ports: { store } }) {
      const cache = await store.head(ledger.layout.cache(ledger.layout.open));
      if (cache) await store.removeIfUnchanged(cache.location, cache.version);
    },
  });
  return [...found.filter((each) => each.kind === 'failed'), ...stillToWrite(view, table), ...done];
}

async function inJob(
  view: View,
  table: TableName,
  record: JobRecord,
  isWriter: boolean,
): Promise<{ isInvolved: boolean; erasures: Erasure[] }> {
  const { ledger } = view;
  const open = openAttemptsOf(record).flatMap(({ attempt }) => (isAbout(table, attempt) ? [attempt] : []));
  const erasures = (await inParallel(open, (attempt) => inReport(view, attempt))).flat();
  let isInvolved = isWriter || open.length > 0;
  // What another table's job has published says nothing of this one, which spares reading most of the history.
  const entries = (await ledger.attempts(record.id)).filter(({ outcome }) => isWriter || outcome !== 'published');
  await inParallel(entries, async (entry) => {
    const attempt = await ledger.attempt(entry);
    if (!isAbout(table, attempt)) return;
    isInvolved = true;
    erasures.push(...(await inReport(view, attempt)));
    const erased = attemptWithoutRows(attempt, false);
    erasures.push(...ifChanged(attempt, erased, { record: (writable) => writable.rewriteAttempt(entry, erased) }));
  });
  if (!isInvolved) return { isInvolved, erasures };
  const erase = (job: JobRecord): JobRecord => jobWithoutRows(job, false);
  erasures.push(...ifChanged(record, erase(record), { record: (writable) => writable.updateJob(record.id, erase) }));
  return { isInvolved, erasures };
}

/** It is rewritten and not deleted, since an open attempt still needs its counts. */
async function inReport({ ledger, ports }: View, attempt: Attempt | ClosedAttempt): Promise<Erasure[]> {
  if (!attempt.inspection) return [];
  const location = ledger.layout.inspectionReport(attempt.id);
  const report = await readReport(ports.store, location);
  const erased = new Map(
    attempt.outputs.flatMap((output) => {
      const found = report.get(output.name);
      return found ? [[output.name, safeReport(output, found, { samples: false })]] : [];
    }),
  );
  return ifChanged(report, erased, {
    act: async ({ ports: { store } }) => void (await store.put(location, encodeReport(erased))),
  });
}

function inAlerts({ ledger }: View, jobIds: ReadonlySet<string>): Erasure[] {
  const { alerts } = ledger.records;
  if (!alerts) return [];
  const erased = alertsWithoutRows(alerts, false, ({ key }) => jobIds.has(key.slice(0, key.indexOf('/'))));
  return ifChanged(alerts, erased, { record: (writable) => writable.saveAlerts(erased) });
}

/** An inspection that the first release started will write rows into its report, after this has been through. */
function stillToWrite({ ledger }: View, table: TableName): Result[] {
  const attempts = [...ledger.records.jobs.values()].flatMap(openAttemptsOf).map(({ attempt }) => attempt);
  return attempts.flatMap(({ id, state, outputs, inspection }): Result[] => {
    const isRunning = state === 'verifying' && inspection !== undefined && inspection.state === undefined;
    if (!isRunning || !outputs.some((output) => output.table === table)) return [];
    if (outputs.some(({ location }) => JSON.stringify(inspection.request).includes(samplesLocation(location))))
      return [];
    const error = new UserError(`The inspection of attempt ${id} is still open, and may yet write sample rows.`, {
      hint: 'Run this again once `runyard reconcile` has seen it end.',
    });
    return [{ kind: 'failed', subject: tableSubject({ name: table }), error }];
  });
}

function isAbout(table: TableName, { outputs, pins }: Attempt | ClosedAttempt): boolean {
  return [...outputs, ...pins].some((each) => each.table === table);
}

function ifChanged<T>(before: T, after: T, action: Action): Erasure[] {
  return isDeepStrictEqual(before, after) ? [] : [{ kind: 'erasure', action }];
}
