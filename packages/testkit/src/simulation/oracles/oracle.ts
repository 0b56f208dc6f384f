import type { EmrRun } from '../../emr/state.ts';
import type { Effect } from '../dispatcher.ts';
import type { SeenAttempt, Shift } from '../evidence.ts';

/** Holds one promise against what can be seen from outside. Each method gives what is wrong, if anything is. */
export interface Oracle {
  /** A write is about to take effect. */
  beforeWrite?(effect: Effect): string | undefined;
  /** The store has taken a document. */
  stored?(location: string, effect: Effect): string | undefined;
  /** EMR Serverless has a new job run: the attempt's own, or one that checks its rows. */
  started?(attempt: SeenAttempt, run: EmrRun): string | undefined;
  /** Runyard has moved what readers see. */
  shifted?(shift: Shift, effect: Effect): string | undefined;
  /** Runyard has written to the table catalog. */
  tablesChanged?(): string | undefined;
  /** A process has listed a folder. */
  listed?(prefix: string, effect: Effect): void;
  /** The ledger is being copied. If that copy is put back, so is what the oracle expects of the ledger. */
  backedUp?(): () => void;
  /** A process has told its caller of an event. */
  told?(news: unknown): string | undefined;
  /** The world has healed, and the reconciler has come to rest. */
  atRest?(): string | undefined;
}

/** The first complaint about any of the items. */
export function firstOf<Item>(items: Iterable<Item>, judge: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const complaint = judge(item);
    if (complaint !== undefined) return complaint;
  }
  return undefined;
}
