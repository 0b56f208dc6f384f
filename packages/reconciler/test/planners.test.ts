// The planners are pure, so each case here is a value in and a value out.
import { jobNamed, MARK } from '@runyard/catalog';
import { addMs, MINUTE_MS } from '@runyard/core';
import { aCatalog, aJob, anApplication, type JobOptions } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { awaitedRun, openAttemptsOf } from '../src/jobs/open-attempt.ts';
import { planEntries, planMessages } from '../src/stages/alert/plan.ts';
import { foreseeEnd, planApplication, planPrune } from '../src/stages/applications/plan.ts';
import { planKnownJob, planNewJob, planRetiredJob } from '../src/stages/deploy/plan-job.ts';
import { planClose } from '../src/stages/follow/plan-close.ts';
import { planJobRun } from '../src/stages/follow/plan-job-run.ts';
import { endedAs, failed, submitted } from '../src/stages/follow/transitions.ts';
import { planCancel } from '../src/stages/queue/plan-cancel.ts';
import { planQueue } from '../src/stages/queue/plan-queue.ts';
import { planAttempt, withAttempt } from '../src/stages/start/plan-attempt.ts';
import { circumstancesOf, obstacleTo } from '../src/stages/start/plan-readiness.ts';
import { planStarts } from '../src/stages/start/plan-starts.ts';
import { planWakeUps } from '../src/stages/wake-ups/plan.ts';
import { expiredVersions } from '../src/tables/retention.ts';

const NOW = '2026-12-01T03:00:00.000Z';
const MOMENT = { now: NOW, commit: 'c1' };
const CODE = { fingerprint: 'f1', files: [{ role: 'entryPoint', declared: 'main.py', key: 'hash/main.py' }] };
const kinds = (change) => change.steps.map(({ kind }) => kind);
const minutesOn = (minutes: number) => addMs(NOW, minutes * MINUTE_MS);

/** One job, taken from its definition to a recorded attempt by the planners alone. */
function planned(options: JobOptions = {}) {
  const catalog = aCatalog({ jobs: [aJob({ schedule: '0 2 * * *', ...options })] });
  const job = jobNamed(catalog, 'sensor-status');
  const added = planNewJob('sensor-status', job, CODE, MOMENT).record;
  const { record } = planQueue(added, job, NOW);
  const starts = record.runs.map((run) => ({ job, record, run, code: CODE, pins: [] }));
  const occasion = { id: 'a1', commit: 'c1', engine: 'e', application: { id: 'app', settings: {} }, now: NOW };
  const open = (attempt) => openAttemptsOf(withAttempt(record, record.runs[0].id, attempt))[0];
  const recorded = starts[0] && planAttempt(catalog, starts[0], occasion);
  const running = recorded && submitted(awaitedRun(open(recorded)), 'run-1', NOW);
  return { catalog, job, added, record, starts, open, recorded, running };
}

describe('deploying a job', () => {
  it('changes nothing for the same definition and code', () => {
    const { added, job } = planned();
    expect(planKnownJob(added, job, CODE, { ...MOMENT, commit: 'c2' })).toBeUndefined();
  });

  it('queues one run of a `trigger: change` job, however often it changes before that starts', () => {
    const { added, job } = planned({ trigger: 'change', schedule: undefined });
    const change = planKnownJob(added, job, { ...CODE, fingerprint: 'f2' }, { ...MOMENT, now: minutesOn(1) });
    expect([kinds(change), change.record.runs.map(({ runTime }) => runTime)]).toEqual([['update-job'], [NOW]]);
  });
});

describe('queueing', () => {
  const since = (catchUp) => ({ schedule: { cron: '0 2 * * *', start: '2026-11-29', catchUp } });

  it.each([
    ['all', ['2026-11-29', '2026-11-30', '2026-12-01'], []],
    ['latest', ['2026-12-01'], [{ from: '2026-11-29T02:00:00.000Z', through: '2026-11-30T02:00:00.000Z' }]],
  ])('with catchUp: %s accounts for every run time that is due', (catchUp, days, skips) => {
    const { added, job } = planned(since(catchUp));
    const change = planQueue(added, job, NOW);
    expect(change.record.runs.map(({ runTime }) => runTime.slice(0, 10))).toEqual(days);
    expect(change.skips).toMatchObject(skips);
    expect(planQueue(change.record, job, NOW).record).toBe(change.record);
  });

  it('skips what a retired job still had queued', () => {
    const change = planQueue(planRetiredJob(planned().record, NOW).record, undefined, NOW);
    expect(change).toMatchObject({ record: { runs: [] }, skips: [{ reason: 'the job left the catalog' }] });
  });

  it.each([
    ['running', { why: 'asked', by: 'me' }],
    ['publishing', undefined],
  ])('on cancel gives a %s attempt the stop %o', (state, stop) => {
    const { open, running } = planned();
    const { record } = planCancel(open({ ...running, state }).record, undefined, 'me', NOW);
    expect(record.runs.map(({ attempt }) => attempt.stop)).toEqual([stop]);
  });
});

describe('starting', () => {
  it('tells the job the location that it records', () => {
    const { recorded } = planned();
    expect(recorded.outputs[0].location).toBe('s3://acme-lake/warehouse/gold/sensor_status/a1/');
    expect(recorded.main.request.jobDriver.sparkSubmit.entryPointArguments).toContain(recorded.outputs[0].location);
  });

  it.each([
    [{ kind: 'ready' }, undefined],
    [{ kind: 'blocked', reason: 'it drains' }, false],
    [undefined, true],
  ])('on an application that is %o leaves the run stuck: %s', (availability, stuck) => {
    const { catalog, starts } = planned();
    const applications = new Map([['etl', availability]]);
    const circumstances = circumstancesOf({ jobs: new Map() }, { catalog, ...MOMENT, applications });
    expect(obstacleTo(starts[0], CODE, circumstances)?.stuck).toBe(stuck);
  });

  it.each([
    ['running', 1],
    ['verifying', 1],
    ['publishing', 2],
  ])('beside a %s attempt starts %i under maxRunning: 2', (state, count) => {
    const { catalog, starts, open, running } = planned({
      maxRunning: 2,
      schedule: { cron: '0 2 * * *', start: '2026-11-28', catchUp: 'all' },
    });
    const plan = planStarts(catalog, undefined, [starts.slice(1)], [open({ ...running, state })]);
    expect([plan.starts.length, plan.held.length]).toEqual([count, 3 - count]);
  });
});

describe('following a job run', () => {
  const { open, recorded, running } = planned({ timeout: '10m' });
  const stopping = { ...running, stop: { why: 'asked', by: 'me' } };
  const ended = (ending) => ({ kind: 'save', attempt: { state: 'ending', ending } });

  it.each([
    ['unsent and unknown', recorded, undefined, 0, { kind: 'submit' }],
    ['unsent and found', recorded, 'RUNNING', 0, { attempt: { state: 'running' }, steps: [{ kind: 'adopt-run' }] }],
    ['just sent and unknown', running, undefined, 4, { kind: 'wait', until: minutesOn(5) }],
    ['long unknown', running, undefined, 5, ended({ cause: 'lost' })],
    ['running', running, 'RUNNING', 9, { kind: 'wait', until: minutesOn(10) }],
    ['overdue', running, 'RUNNING', 10, { kind: 'save', attempt: { stop: { why: 'timeout' } } }],
    ['long queued', running, 'QUEUED', 60, { kind: 'wait', until: undefined }],
    ['in a state nobody knows', running, 'SUCCEEDED', 1, { kind: 'wait' }],
    ['successful', running, 'SUCCESS', 1, { kind: 'save', attempt: { state: 'verifying' } }],
    ['failed', running, 'FAILED', 1, ended({ outcome: 'failed', cause: 'job' })],
    ['cancelled by someone else', running, 'CANCELLED', 1, ended({ outcome: 'cancelled', cause: 'other' })],
    ['to be stopped', stopping, 'RUNNING', 1, { kind: 'cancel', step: { reason: 'me asked' } }],
    ['stopping', stopping, 'CANCELLING', 1, { kind: 'wait' }],
    ['stopped', stopping, 'CANCELLED', 1, ended({ outcome: 'cancelled', cause: 'asked' })],
  ])('that is %s', (_, attempt, state, minutes, next) => {
    const run = state && { applicationId: 'app', id: 'run-1', state };
    expect(planJobRun(awaitedRun(open(attempt)), run, minutesOn(minutes))).toMatchObject(next);
  });
});

describe('closing an attempt', () => {
  const closed = (ending, tried = 0) => {
    const { open, running } = planned({ retries: 2, retryDelay: '1m' });
    const ended = open(endedAs(running, ending, NOW));
    const closing = planClose({ ...ended, run: { ...ended.run, tried } }, ['report']);
    return { ...closing, record: closing.settle(ended.record) };
  };

  it('doubles the delay with each retry, and then fails for good', () => {
    const closings = [0, 1, 2].map((tried) => closed(failed('job', 'It broke.'), tried));
    expect(closings.map(({ retryAt }) => retryAt)).toEqual([minutesOn(1), minutesOn(2), undefined]);
    expect(closings.map(({ record }) => record.failures.length)).toEqual([0, 0, 1]);
  });

  it.each([
    [{ outcome: 'published' }, ['report']],
    [{ outcome: 'superseded', message: '' }, []],
  ])('as %o tells %o', (ending, addressees) => {
    const { record } = closed(ending);
    expect([record.runs, record.outbox.map(({ to }) => to)]).toEqual([[], addressees]);
  });
});

describe('an application whose release changes', () => {
  const wanted = aCatalog({ applications: [anApplication({ releaseLabel: 'emr-7.13.0' })] }).applications.get('etl');
  const tags = { [MARK.catalog]: 'sensors' };
  const live = (state) => ({ id: 'app', state, tags, settings: { ...wanted.settings, releaseLabel: 'emr-7.12.0' } });
  const draining = { since: NOW, reason: '' };

  it.each([
    ['STOPPED', undefined, false, 'update-application', 'ready'],
    ['STARTED', undefined, true, 'drain-application', 'blocked'],
    ['STARTED', draining, true, 'blocked', 'blocked'],
    ['STARTED', draining, false, 'stop-application', 'ready'],
    ['STOPPING', draining, false, 'settling', 'settling'],
  ])('when %s, draining %o and busy %s, gets %s', (state, draining, isBusy, next, wait) => {
    const sight = { record: { id: 'etl', name: 'etl', draining }, live: live(state), tags, isBusy, refusedLive: false };
    expect([planApplication(wanted, sight).kind, foreseeEnd(wanted, sight).kind]).toEqual([next, wait]);
  });

  it('is pruned only once it is idle and stopped', () => {
    const next = [
      planPrune(live('STOPPED'), true),
      planPrune(live('STARTED'), false),
      planPrune(live('STOPPED'), false),
    ];
    expect(next.map(({ kind }) => kind)).toEqual(['blocked', 'stop-application', 'delete-application']);
  });
});

it('puts the wake-ups that are missing or changed, and removes the rest', () => {
  const [kept, changed, missing] = ['kept', 'changed', 'missing'].map((name) => ({ name }));
  expect(planWakeUps([kept, changed, missing], new Set(['kept', 'changed', 'old']), [changed])).toMatchObject([
    { kind: 'put-wake-up', wakeUp: missing },
    { kind: 'put-wake-up', wakeUp: changed },
    { kind: 'remove-wake-up', name: 'old' },
  ]);
});

it('tells a target that was down of a trouble first, and then that it is over', () => {
  const [raised] = planEntries([], [{ troubles: [{ topic: 'job/data' }] }], NOW);
  const over = { troubles: [], endOf: () => ({ how: 'recovered', message: '' }) };
  const entries = planEntries([{ ...raised, told: { up: 'firing' } }], [over], NOW);
  const states = (sink) => planMessages(entries, sink).map(({ state }) => state);
  expect([states('up'), states('down')]).toEqual([['recovered'], ['firing', 'recovered']]);
});

it.each([
  [{ versions: 1, forMs: 0 }, ['b', 'a']],
  [{ versions: 2, forMs: 0 }, ['a']],
  [{ versions: 1, forMs: 15 * MINUTE_MS }, ['a']],
  [{ versions: 3, forMs: 0 }, []],
])('under the retention %o expires %o', (retain, expired) => {
  const versions = [
    { attemptId: 'a', replacedAt: minutesOn(-20) },
    { attemptId: 'b', replacedAt: minutesOn(-10) },
    { attemptId: 'c' },
  ];
  expect(
    expiredVersions({ versions, gone: [], partitions: 1, lastMove: {} }, () => retain, NOW).map(
      ({ attemptId }) => attemptId,
    ),
  ).toEqual(expired);
});
