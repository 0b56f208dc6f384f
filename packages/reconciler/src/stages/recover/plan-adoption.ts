import { isDeepStrictEqual } from 'node:util';
import { type Catalog, checkpointLocation, type Job, type JobCode } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { JobRunRequest } from '@runyard/emr';
import { timeOfId } from '../../ids.ts';
import type { JobChange } from '../../jobs/job-change.ts';
import { withoutRunTime } from '../../jobs/run-times.ts';
import { without } from '../../jobs/spans.ts';
import type { Attempt, JobRecord, Pin, Run, Version } from '../../ledger/documents/index.ts';
import type { JobRun, LiveApplication } from '../../ports/index.ts';
import { attemptFor, type Occasion, planRequest, type Start } from '../start/plan-attempt.ts';

/** A job run that the ledger has missed, with what its tags say. */
export interface FoundRun extends JobRun, Pick<Version, 'attemptId' | 'runTime' | 'commit'> {
  request: NonNullable<JobRun['request']>;
}

/**
 * Makes an open attempt of a job run that is still going. Its contract and its pins were in the ledger, so they are
 * known only if today's definition renders the very same request. If not, its output cannot be vouched for: it is
 * stopped, and its run time is run again. A stream is then restarted as after any change.
 */
export function planAdoption(
  catalog: Catalog,
  change: JobChange,
  { job, code, pins }: { job: Job; code: JobCode; pins: Pin[] | undefined },
  found: FoundRun,
  { engine, application, now }: Pick<Occasion, 'engine' | 'now'> & { application: LiveApplication | undefined },
): JobChange {
  const { attemptId: id, runTime, commit, applicationId } = found;
  const streams = job.mode === 'streaming';
  const record = {
    ...change.record,
    checkpoint: (streams && checkpointOf(catalog, found, change.record)) || change.record.checkpoint,
  };
  const run: Run = { id, runTime, origin: streams ? 'stream' : 'schedule', tried: 0 };
  const recordedAt = timeOfId(id) ?? now;
  const occasion = {
    id,
    commit,
    engine,
    application: { id: applicationId, settings: application?.settings ?? {} },
    now: recordedAt,
  };
  const start = { job, record, run, code, pins: pins ?? [] };
  const rendered = pins && renderedFor(catalog, start, occasion);
  const hasMoved = streams && application !== undefined && application.id !== applicationId;
  const isSame =
    rendered !== undefined && !hasMoved && isDeepStrictEqual(programOf(rendered), programOf(found.request));

  const name = found.name ?? id;
  const request = {
    ...found.request,
    applicationId,
    clientToken: id,
    name,
    executionRoleArn: '',
    ...(streams && { mode: 'STREAMING' as const }),
  };
  const base = attemptFor(catalog, isSame ? start : { ...start, pins: [] }, occasion, isSame ? rendered : request);
  const isTwinStream = streams && record.runs.some(({ attempt }) => attempt);
  const mustStop = isTwinStream || (!isSame && job.outputs.length > 0);
  const because = isTwinStream
    ? 'another job run streams from the same checkpoint'
    : 'the ledger has lost what it was started with';
  const attempt: Attempt = {
    ...base,
    state: 'running',
    fingerprint: isSame ? base.fingerprint : 'unknown',
    main: { ...base.main, jobRunId: found.id, submittedAt: now },
    stop: mustStop ? { why: 'restart', because } : undefined,
  };

  // A change asks for a run of today's code, whatever its run time. This is one, or is followed by one.
  const isAskedFor = (other: Run): boolean =>
    other.origin === 'change' ? isSame || mustStop : other.runTime === runTime && !other.requestedBy;
  const isServed = (other: Run): boolean => !other.attempt && (streams || isAskedFor(other));
  const again = mustStop && !streams ? [{ ...run, id: `again-${id}` }] : [];
  const runs = [...record.runs.filter((other) => !isServed(other)), { ...run, attempt }, ...again];
  const backfills = record.backfills.map((each) => ({
    ...each,
    runTimes: withoutRunTime(each.runTimes, runTime) ?? each.runTimes,
  }));
  const reason = 'the ledger had no record of it';
  return {
    ...change,
    record: { ...record, runs, backfills, spans: without(record.spans, [runTime], now) },
    steps: [
      ...change.steps,
      { kind: 'adopt-run', job: job.name, runTime, attemptId: id, purpose: 'main', jobRunId: found.id, reason },
    ],
  };
}

function renderedFor(catalog: Catalog, start: Start, { id, commit, application }: Occasion): JobRunRequest | undefined {
  try {
    return planRequest(catalog, start, { id, commit, applicationId: application.id });
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** As JSON has it, without fields that are not set. */
function programOf({ jobDriver, configurationOverrides }: FoundRun['request']): unknown {
  return JSON.parse(JSON.stringify([jobDriver, configurationOverrides?.applicationConfiguration ?? []]));
}

/** The name of the checkpoint that the stream is on, if that is not the one that its record would give it. */
function checkpointOf({ environment }: Catalog, { request }: FoundRun, { id }: JobRecord): string | undefined {
  const [folder = ''] = checkpointLocation(environment, '\n').split('\n');
  const name = /^[\w.~-]+(?=\/)/.exec(JSON.stringify(programOf(request)).split(folder)[1] ?? '')?.[0];
  return name === id ? undefined : name;
}
