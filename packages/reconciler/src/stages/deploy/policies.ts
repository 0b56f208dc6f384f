import { isStoredAlike } from '../../ledger/codec.ts';
import type { Stage } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { planPolicies } from './plan-policies.ts';

/** Records what `gc` goes by, when that has changed. */
export function recordPolicies(selection: Selection): Stage {
  return async ({ catalog, ledger: { records, layout } }, take) => {
    // The gate has reported it, and `gc` deletes nothing meanwhile.
    if (records.unreadable.has(layout.policies)) return [];
    const policies = planPolicies(records, catalog, selection);
    if (isStoredAlike(policies, records.policies)) return [];
    return take({ record: (ledger) => ledger.savePolicies(policies) });
  };
}
