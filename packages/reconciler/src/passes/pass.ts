import { startRuns } from '../admission/start-runs.ts';
import { ApplicationFinder } from '../applications/finder.ts';
import type { Wait } from '../applications/plan.ts';
import { pruneApplications } from '../applications/prune.ts';
import { syncApplications, type Availability } from '../applications/sync.ts';
import { finishAttempts, followAttempts } from '../attempts/follow.ts';
import { RunWatcher } from '../attempts/watcher.ts';
import { recordDeployment, requireNewestCommit, requireOwnLedger } from '../definitions/deployment.ts';
import { applyJobs } from '../definitions/jobs.ts';
import { finishMoves } from '../publishing/drift.ts';
import type { RunMatcher, Selection } from './selection.ts';
import type { Session } from './session.ts';

/** What an operation carries from one pass to the next. */
export interface Progress {
  hasDeployed: boolean;
  hasAppliedJobs: boolean;
}

/** The stages of one pass under the lease. Each observes, plans and acts; an operation takes those that it needs. */
export class Pass {
  readonly watcher: RunWatcher;
  /** The applications that this pass left on their way to something. */
  readonly pending = new Map<string, Wait>();
  /** A run that has just become stuck makes room in its queue, and its consumers' runs are stuck with it. */
  hasFoundStuck = false;
  private availability = new Map<string, Availability>();

  constructor(
    private readonly session: Session,
    private readonly progress: Progress,
  ) {
    requireOwnLedger(session);
    for (const error of session.ledger.records.unreadable.values()) session.report('ledger', error);
    this.watcher = new RunWatcher(session);
  }

  /**
   * Brings the ledger to this commit and uploads its code. It gives false once someone has deployed another commit
   * since: a long `--wait` may then follow what it started, and must not put its older catalog back.
   */
  async deploy(selection: Selection): Promise<boolean> {
    const { session, progress } = this;
    const applied = session.ledger.records.deployment?.commit;
    if (progress.hasDeployed && applied !== session.ports.repository.commit) {
      const message = `Commit ${applied?.slice(0, 12) ?? ''} has been applied meanwhile, so this one starts nothing more.`;
      session.emitChanged('outdated', { kind: 'warning', message });
      return false;
    }
    await requireNewestCommit(session);
    await recordDeployment(session);
    progress.hasDeployed = true;
    if (!progress.hasAppliedJobs) {
      const known = session.problems.length;
      await applyJobs(session, selection);
      progress.hasAppliedJobs = session.problems.length === known;
    }
    return true;
  }

  async follow(): Promise<void> {
    await finishMoves(this.session);
    await followAttempts(this.session, this.watcher);
  }

  async syncApplications(selection: Selection, { prune }: { prune?: boolean } = {}): Promise<void> {
    const finder = new ApplicationFinder(this.session);
    this.availability = await syncApplications(this.session, finder, selection);
    const pruning = prune ? await pruneApplications(this.session, finder) : [];
    for (const [name, state] of [...this.availability, ...pruning]) {
      if (state.kind === 'wait') this.pending.set(name, state);
    }
  }

  async start(includes: RunMatcher): Promise<void> {
    const { hasFoundStuck } = await startRuns(this.session, this.availability, includes);
    this.hasFoundStuck = hasFoundStuck;
    // A request that was refused has ended its attempt already.
    await finishAttempts(this.session, ({ state }) => state === 'ending');
  }
}
