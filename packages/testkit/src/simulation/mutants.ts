import type { Claim } from './referee.ts';

/** The reconciler with one safeguard taken out. The oracle of the promise that it guards has to notice. */
export interface Mutant {
  name: string;
  breaks: Claim;
  /** Below `packages/`. */
  file: string;
  /** Text that occurs exactly once in it. */
  from: string;
  to: string;
}

export const MUTANTS: Mutant[] = [
  {
    name: 'publishes-a-failed-run',
    breaks: 'P1',
    file: 'reconciler/src/stages/follow/plan-job-run.ts',
    from: "if (state === 'SUCCESS')",
    to: "if (state !== 'CANCELLED')",
  },
  {
    name: 'ignores-failed-checks',
    breaks: 'P1',
    file: 'reconciler/src/tables/verify-outputs.ts',
    from: 'failures.length > 0',
    to: 'false',
  },
  {
    name: 'shares-a-location',
    breaks: 'P2',
    file: 'catalog/src/locations.ts',
    from: '${attemptId}/',
    to: '${attemptId.slice(0, 11)}/',
  },
  {
    name: 'writes-beside-the-data',
    breaks: 'P2',
    file: 'reconciler/src/stages/follow/moves.ts',
    from: 'kind.write(ports, write)',
    to: 'ports.store.put(`${slice.versions[0].location}_manifest`, new Uint8Array()).then(() => kind.write(ports, write))',
  },
  {
    name: 'resends-without-looking',
    breaks: 'P3',
    file: 'reconciler/src/pass/watcher.ts',
    from: 'candidate.name === name',
    to: 'false',
  },
  {
    name: 'takes-an-unknown-state-for-an-end',
    breaks: 'P3',
    file: 'reconciler/src/stages/follow/plan-job-run.ts',
    from: 'if (isFinal(run.state))',
    to: "if (isFinal(run.state) || run.state === 'MIGRATING')",
  },
  {
    name: 'lets-the-last-to-finish-win',
    breaks: 'P4',
    file: 'reconciler/src/tables/moves.ts',
    from: 'attempt.runTime > holder.runTime',
    to: 'true',
  },
  {
    name: 'forgets-a-rollback',
    breaks: 'P4',
    file: 'reconciler/src/tables/files/plan-publication.ts',
    from: 'attemptId <= barredThrough',
    to: 'false',
  },
  {
    name: 'skips-in-silence',
    breaks: 'P5',
    file: 'reconciler/src/jobs/job-change.ts',
    from: 'const skip of skips',
    to: 'const skip of []',
  },
  {
    name: 'forgets-what-an-old-schedule-owed',
    breaks: 'P5',
    file: 'reconciler/src/jobs/spans.ts',
    from: '[...ended, spanOf(wanted, now)]',
    to: '[spanOf(wanted, now)]',
  },
  {
    name: 'takes-another-environment-for-ours',
    breaks: 'P6',
    file: 'reconciler/src/ownership.ts',
    from: 'marks[MARK.environment] === owner.environment',
    to: 'true',
  },
  {
    name: 'deletes-what-is-referred-to',
    breaks: 'P6',
    file: 'reconciler/src/tables/files/index.ts',
    from: '!references.reachInto(location)',
    to: 'true',
  },
  {
    name: 'leaves-moved-partitions',
    breaks: 'P7',
    file: 'reconciler/src/tables/files/drift.ts',
    from: 'touchedBy(partitions).length > 0',
    to: 'false',
  },
  {
    name: 'rewrites-wake-ups-on-every-pass',
    breaks: 'P7',
    file: 'reconciler/src/stages/wake-ups/sync.ts',
    from: 'await scheduler.isIntact(wakeUp)',
    to: 'false',
  },
  {
    name: 'never-checks-its-lease',
    breaks: 'lease',
    file: 'reconciler/src/pass/pass.ts',
    from: 'await this.lease.check()',
    to: 'await undefined',
  },
  {
    name: 'lets-its-lease-run-out-during-a-call',
    breaks: 'lease',
    file: 'reconciler/src/ledger/lease.ts',
    from: '&& !hangs',
    to: '&& false',
  },
  {
    name: 'goes-by-the-clock-of-its-host',
    breaks: 'P5',
    file: 'core/src/time/service-time.ts',
    from: 'this.hostMs() + this.offsetMs',
    to: 'this.hostMs()',
  },
  {
    name: 'fires-twice-when-the-clocks-go-back',
    breaks: 'P5',
    file: 'core/src/time/firings.ts',
    from: 'this.cron.hours.length === 24',
    to: 'true',
  },
  {
    name: 'misses-the-hour-that-comes-twice',
    breaks: 'P5',
    file: 'core/src/time/firings.ts',
    from: 'this.cron.hours.length === 24',
    to: 'false',
  },
  {
    name: 'drops-the-commit',
    breaks: 'P8',
    file: 'reconciler/src/tables/files/partition-writer.ts',
    from: 'marksOf(owner, commit)',
    to: 'marksOf(owner, slice.versions[0].commit)',
  },
  {
    name: 'plans-as-if-no-attempt-ended',
    breaks: 'plan',
    file: 'reconciler/src/pass/foresee.ts',
    from: 'await record?.(ledger);',
    to: "if (change.news?.[Object.keys(change.news)[0]]?.kind !== 'attempt-ended') await record?.(ledger);",
  },
  {
    name: 'plans-to-start-on-a-draining-application',
    breaks: 'plan',
    file: 'reconciler/src/stages/applications/plan.ts',
    from: 'if (step && sight.isBusy)',
    to: 'if (false)',
  },
  {
    name: 'records-what-a-job-says',
    breaks: 'P10',
    file: 'reconciler/src/stages/follow/advance.ts',
    from: 'if (!run?.stateDetails) return run;',
    to: 'return run;',
  },
  {
    name: 'records-sample-rows',
    breaks: 'P10',
    file: 'reconciler/src/tables/verify-outputs.ts',
    from: 'outputs, reportLocation, discretion)',
    to: 'outputs, reportLocation, { samples: true })',
  },
  {
    name: 'has-sample-rows-written-to-the-logs',
    breaks: 'P10',
    file: 'reconciler/src/tables/checks/inspection.ts',
    from: 'samples: samplesLocation(location)',
    to: 'samples: `${reportLocation}.rows`',
  },
  {
    name: 'leaves-sample-rows-behind',
    breaks: 'P10',
    file: 'reconciler/src/tables/files/index.ts',
    from: '...(await store.list(samplesFolder(location))), ',
    to: '',
  },
];
