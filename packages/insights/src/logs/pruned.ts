import { logsLocation } from '@runyard/catalog';
import type { Submission } from '@runyard/reconciler';
import type { LedgerSnapshot, Sources } from '../ledger-snapshot.ts';

/** What to say of a job run that has no logs at `location`, if `gc` has been there. */
export function whyPruned(
  sources: Sources | LedgerSnapshot,
  { recordedAt }: Submission,
  location: string,
): string | undefined {
  const before = 'open' in sources ? sources.open.deployment?.logsPrunedBefore : undefined;
  if (before === undefined || recordedAt >= before || !location.startsWith(logsLocation(sources.catalog.environment))) {
    return undefined;
  }
  return `Its logs were pruned: under \`retainLogs\`, \`gc\` has deleted those from before ${before}.`;
}
