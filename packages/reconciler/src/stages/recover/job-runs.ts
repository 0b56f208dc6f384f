// Finds the job runs that the ledger does not know of. A job run's name ends in its attempt's id, which sorts by time.
import { jobOf } from '@runyard/catalog';
import { addMs, DAY_MS, groupBy, MINUTE_MS } from '@runyard/core';
import { openAttempts } from '../../jobs/open-attempt.ts';
import type { ApplicationRecord } from '../../ledger/documents/index.ts';
import { recordsByName } from '../../ledger/reader.ts';
import type { View } from '../../pass/stage.ts';
import { isFinal, type RunSummary } from '../../ports/index.ts';

/** Covers the delay until a job run is listed, and a pause between recording a request and sending it. */
const OVERLAP_MS = 10 * MINUTE_MS;
/** How far back ended job runs are looked for when the ledger is new. */
const FIRST_LOOK_MS = 2 * DAY_MS;

const NAME = /^(.+)-(\d{8}-\d{6}-[0-9a-z]+)$/;

export interface Stranger extends RunSummary {
  attemptId: string;
}

/** By the name that the job has now or, if the catalog has no such job, had then. */
export async function strangersOn(
  { catalog, ledger, ports: { engine, clock } }: View,
  { applicationId = '', runsSeenAt }: ApplicationRecord,
): Promise<Map<string, Stranger[]>> {
  const since = runsSeenAt ?? ledger.records.deployment?.lastPassAt ?? addMs(clock.now(), -FIRST_LOOK_MS);
  const recent = await engine.listRuns(applicationId, addMs(since, -OVERLAP_MS));
  // A stream may have been going for months.
  const open = runsSeenAt === undefined ? await engine.listOpenRuns(applicationId) : [];

  const records = recordsByName(ledger.records.jobs);
  const known = new Set(openAttempts(ledger.records).map(({ attempt }) => attempt.id));
  const found = [...new Map([...recent, ...open].map((run) => [run.id, run])).values()].flatMap((run) => {
    const [, name = '', attemptId = ''] = NAME.exec(run.name ?? '') ?? [];
    const job = jobOf(catalog, name)?.name ?? name;
    // Whether one that is going has ended in the history is for a closer look to say.
    const isUnknown = !isFinal(run.state) || attemptId > (records.get(job)?.latestAttemptId ?? '');
    return name !== '' && isUnknown && !known.has(attemptId) ? { ...run, attemptId, job } : [];
  });
  return groupBy(found, ({ job }) => job);
}
