import type { Catalog } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { LedgerReader, type OpenRecords, type Ports } from '@runyard/reconciler';

/** What insights are drawn from. The reconciler's context is one too. */
export interface Sources {
  catalog: Catalog;
  ports: Pick<Ports, 'store' | 'engine' | 'tables' | 'clock'>;
  /** Values to mask wherever a log shows them, besides those that look like secrets. */
  secrets?: readonly string[];
}

/** The ledger's open records at one moment. Any number of questions can share one. */
export interface LedgerSnapshot extends Sources {
  now: Instant;
  ledger: LedgerReader;
  open: OpenRecords;
}

export const READS_AT_ONCE = 16;

export async function takeSnapshot({ catalog, ports, secrets }: Sources): Promise<LedgerSnapshot> {
  const ledger = new LedgerReader(ports.store, catalog.environment.state);
  return { catalog, ports, secrets, ledger, open: await ledger.open(), now: ports.clock.now() };
}
