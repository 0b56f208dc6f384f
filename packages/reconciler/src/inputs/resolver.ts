import type { Catalog, Input, Job } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Waiting } from '../jobs/waiting.ts';
import type { Pin } from '../ledger/documents/index.ts';
import type { ReadOnlyLedger } from '../ledger/ledger.ts';
import type { ReadOnlyStore } from '../ports/index.ts';
import type { Debts } from './owed.ts';

/**
 * All that a pass has to know about one kind of input. An input may be waited for and not pinned, or the reverse.
 * Whether it is an edge of the graph is the catalog's business: see `isEdge`.
 */
export interface InputResolver<Kind extends Input = Input, Need = unknown, Seen = unknown> {
  /** Pure. Whether a run can have to wait for it at all. */
  isAwaited(input: Kind): boolean;
  /** Whether it can come without `signs` changing, so that a resting run has to look for it now and then. */
  comesUnseen: boolean;
  /** What the open records say of it, as plain data and without a call. A change wakes the runs that rest on it. */
  signs(input: Kind, catalog: Catalog, sources: InputSources): unknown;
  /** Pure. What one run time needs of it, as plain data. A `UserError` holds up that run time alone.
   * With `glance`, the first place will do. */
  need(input: Kind, run: { catalog: Catalog; job: Job; runTime: Instant; glance?: boolean }): Need;
  /** Pure. How many places that is. */
  sizeOf(need: Need): number;
  /** Looks at all that these needs refer to, each thing once. */
  observe(needs: readonly Need[], sources: InputSources): Promise<Seen>;
  /** Pure. */
  waits(need: Need, seen: Seen): Waiting[];
  /** Pure, and asked only once the run waits for nothing. */
  pins(need: Need, seen: Seen): Pin[];
}

export interface InputSources {
  ledger: ReadOnlyLedger;
  store: ReadOnlyStore;
  debts: Debts;
}
