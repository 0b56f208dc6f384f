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
    file: 'reconciler/src/attempts/plan.ts',
    from: "if (state === 'SUCCESS')",
    to: "if (state !== 'CANCELLED')",
  },
  {
    name: 'ignores-failed-checks',
    breaks: 'P1',
    file: 'reconciler/src/verifying/verify-outputs.ts',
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
    file: 'reconciler/src/attempts/verify.ts',
    from: 'ledger.addManifest(',
    to: 'ports.store.put(`${output.location}_manifest`, new Uint8Array()), await ledger.addManifest(',
  },
  {
    name: 'resends-without-looking',
    breaks: 'P3',
    file: 'reconciler/src/attempts/watcher.ts',
    from: 'candidate.name === name',
    to: 'false',
  },
  {
    name: 'takes-an-unknown-state-for-an-end',
    breaks: 'P3',
    file: 'reconciler/src/attempts/plan.ts',
    from: 'if (isFinal(run.state))',
    to: "if (isFinal(run.state) || run.state === 'MIGRATING')",
  },
  {
    name: 'lets-the-last-to-finish-win',
    breaks: 'P4',
    file: 'reconciler/src/publishing/plan-publication.ts',
    from: 'attempt.runTime > holder.runTime',
    to: 'true',
  },
  {
    name: 'forgets-a-rollback',
    breaks: 'P4',
    file: 'reconciler/src/publishing/plan-publication.ts',
    from: 'attemptId <= barredThrough',
    to: 'false',
  },
  {
    name: 'skips-in-silence',
    breaks: 'P5',
    file: 'reconciler/src/queue/job-change.ts',
    from: 'const skip of skips',
    to: 'const skip of []',
  },
  {
    name: 'forgets-what-an-old-schedule-owed',
    breaks: 'P5',
    file: 'reconciler/src/queue/spans.ts',
    from: '[...ended, spanOf(wanted, now)]',
    to: '[spanOf(wanted, now)]',
  },
  {
    name: 'takes-another-environment-for-ours',
    breaks: 'P6',
    file: 'reconciler/src/passes/ownership.ts',
    from: 'marks[MARK.environment] === owner.environment',
    to: 'true',
  },
  {
    name: 'deletes-what-is-referred-to',
    breaks: 'P6',
    file: 'reconciler/src/retention/collector.ts',
    from: '!this.referenced.has(folder)',
    to: 'true',
  },
  {
    name: 'leaves-moved-partitions',
    breaks: 'P7',
    file: 'reconciler/src/publishing/drift.ts',
    from: 'touchedBy(partitions).length > 0',
    to: 'false',
  },
  {
    name: 'rewrites-wake-ups-on-every-pass',
    breaks: 'P7',
    file: 'reconciler/src/wake-ups/sync.ts',
    from: 'await scheduler.isIntact(wakeUp)',
    to: 'false',
  },
  {
    name: 'never-checks-its-lease',
    breaks: 'lease',
    file: 'reconciler/src/passes/session.ts',
    from: 'await this.lease.check()',
    to: 'await undefined',
  },
  {
    name: 'drops-the-commit',
    breaks: 'P8',
    file: 'reconciler/src/publishing/partition-writer.ts',
    from: 'marksOf(owner, commit)',
    to: 'marksOf(owner, session.ports.repository.commit)',
  },
];
