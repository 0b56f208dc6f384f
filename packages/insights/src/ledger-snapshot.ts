import type { Catalog, Environment } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import {
  attemptWithoutRows,
  type ClosedAttempt,
  jobWithoutRows,
  LedgerReader,
  type OpenRecords,
  type Ports,
} from '@runyard/reconciler';

/** What insights are drawn from. The reconciler's context is one too. */
export interface Sources {
  catalog: Catalog;
  ports: Pick<Ports, 'store' | 'engine' | 'tables' | 'clock'>;
  /** Values to mask wherever a log shows them, besides those that look like secrets. */
  secrets?: readonly string[];
  /** Hears of each snapshot, so that the caller need not read the ledger again. */
  onOpen?: (open: OpenRecords) => Promise<void>;
}

/** The ledger's open records at one moment. Any number of questions can share one. */
export interface LedgerSnapshot extends Sources {
  now: Instant;
  ledger: LedgerReader;
  open: OpenRecords;
}

export const READS_AT_ONCE = 16;

export async function takeSnapshot({ catalog, ports, secrets, onOpen }: Sources): Promise<LedgerSnapshot> {
  const ledger = new DiscreetReader(ports.store, catalog.environment);
  const open = await ledger.open();
  await onOpen?.(open);
  return { catalog, ports, secrets, ledger, open, now: ports.clock.now() };
}

/** Every answer reads through this, so none can show the rows or secrets that an older ledger holds (P10). */
class DiscreetReader extends LedgerReader {
  readonly #samples: boolean;

  constructor(store: Ports['store'], { state, samples }: Environment) {
    super(store, state);
    this.#samples = samples;
  }

  override async open(): Promise<OpenRecords> {
    const open = await super.open();
    return { ...open, jobs: new Map([...open.jobs].map(([id, job]) => [id, jobWithoutRows(job, this.#samples)])) };
  }

  protected override shown(attempt: ClosedAttempt): ClosedAttempt {
    return attemptWithoutRows(attempt, this.#samples);
  }
}
