// Runs a list of stages for real. `foresee` differs only in what `take` does with a change.
import type { Catalog, JobCode } from '@runyard/catalog';
import { type Instant, MINUTE_MS } from '@runyard/core';
import type { Event } from '../events/events.ts';
import type { Step } from '../events/steps.ts';
import { Lease } from '../ledger/lease.ts';
import { Ledger } from '../ledger/ledger.ts';
import { Memo, Mutex } from '../parallel.ts';
import { type Access, fence } from '../ports/fence.ts';
import type { Ports } from '../ports/index.ts';
import { Journal } from './journal.ts';
import { isolated, type Result } from './results.ts';
import type { Means, Stage, Take, View } from './stage.ts';
import { Uploader } from './uploader.ts';

/** What every operation is called with. */
export interface Context {
  catalog: Catalog;
  ports: Ports;
  /** Who is asking, for the lease and the audit trail. */
  actor: string;
  emit: (event: Event) => void;
}

/** Refuses a checkout by throwing, or gives the stages that it may run. */
export type Gate = (view: View) => Promise<readonly Stage[]>;

const LEASE_PATIENCE_MS = 30 * MINUTE_MS;

/** Makes the passes of one invocation, each under the lease. */
export class Passes {
  readonly view: View;
  readonly journal: Journal;
  private readonly means: Means;
  private readonly lease: Lease;
  private isLeased = false;

  constructor({ catalog, ports, actor, emit }: Context, deadline?: Instant) {
    const check = async (access: Access): Promise<void> => {
      // Reads are checked too, so that a pass which has lost the lease stops at once.
      if (this.isLeased) await this.lease.check();
      else if (access === 'write') throw new Error('A write was attempted without the lease.');
    };
    const fenced = fence(ports, check);
    const ledger = new Ledger(fenced.store, catalog.environment.state, ports.host);
    this.view = { ...viewOf(catalog, ledger, fenced), deadline };
    this.means = {
      ledger,
      ports: fenced,
      uploader: new Uploader(fenced.store, catalog.environment),
      turns: new Mutex(),
    };
    this.journal = new Journal(emit);
    this.lease = new Lease(ports, ledger.layout.lease, actor);
  }

  /** Takes the lease, reads the ledger, runs the stages and lets go. */
  async make(gate: Gate, patienceMs = Infinity): Promise<Result[]> {
    const { view, journal } = this;
    await this.lease.acquire(Math.min(patienceMs, LEASE_PATIENCE_MS), (holder) => {
      journal.tell({ news: { lease: { kind: 'waiting-for-lease', holder } } });
    });
    this.lease.keepAlive();
    this.isLeased = true;
    try {
      await this.means.ledger.refresh();
      const results: Result[] = [];
      for (const stage of await gate(view)) {
        const own = await stage(view, this.take, results);
        journal.tellProblems(own);
        for (const result of own) results.push(result);
      }
      return results;
    } finally {
      this.isLeased = false;
      await this.lease.release();
    }
  }

  private readonly take: Take = async ({ act, record, ...planned }) => {
    const change = (await act?.(this.means)) ?? planned;
    await record?.(this.means.ledger);
    this.journal.tell(change);
    return change.results ?? [];
  };
}

/** For an operation that is through after one pass. */
export async function makePass(context: Context, gate: Gate): Promise<{ steps: Step[]; results: Result[] }> {
  const passes = new Passes(context);
  const results = await passes.make(withCaches(gate));
  return { steps: passes.journal.steps, results };
}

/** Ends a pass by saving the copies that spare the next reader its calls. */
export function withCaches(gate: Gate): Gate {
  return async (...args) => [...(await gate(...args)), saveCaches];
}

const saveCaches: Stage = (_, take) =>
  isolated({ kind: 'ledger' }, () =>
    take({
      async act({ ledger }) {
        await ledger.saveRecent();
        await ledger.saveCache();
      },
    }),
  );

export function viewOf(catalog: Catalog, ledger: Ledger, ports: Ports): View {
  const { repository } = ports;
  const code = new Memo<JobCode>();
  const remembering: Ports['repository'] = {
    ...repository,
    codeOf: (job) => code.get(job.name, () => repository.codeOf(job)),
  };
  return { catalog, ledger, ports: { ...ports, repository: remembering } };
}
