import type { Stage } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';

/** A pass keeps up the copy of a job's latest history only when it adds to that. This sees to the jobs that lie idle. */
export function refreshCopies(selection: Selection): Stage {
  return (_, take) =>
    take({
      async act({ ledger }) {
        const records = [...ledger.records.jobs.values()].filter(({ name, applied }) => applied && selection.has(name));
        await ledger.saveRecent(records.map(({ id }) => id));
      },
    });
}
