import { isDeepStrictEqual } from 'node:util';
import { isPinned } from '@runyard/catalog';
import type { TableRecord } from '../../ledger/documents/index.ts';
import { inParallel } from '../../parallel.ts';
import { isolated } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import { findStale } from '../../tables/staleness.ts';
import { catchUp } from './catch-up.ts';

/** Keeps the ledger's list of stale data up to date, so that `status` has nothing to work out. */
export const noteStaleness: Stage = (view, take) =>
  isolated({ kind: 'ledger' }, async () => {
    const { catalog, ledger, ports } = view;
    const [{ records }, { commit }] = [ledger, ports.repository];
    // Another commit may lack a consumer, and a record that cannot be read may be one's.
    if ((records.deployment?.commit ?? commit) !== commit || records.unreadable.size > 0) return [];
    const linked = [...catalog.jobs.values()].flatMap(({ inputs, outputs }) =>
      inputs.some(isPinned) ? [...inputs.filter(isPinned), ...outputs].map(({ table }) => table) : [],
    );
    const changed = (): TableRecord[] =>
      [...new Set(linked)].flatMap((name) => records.tables.get(name) ?? []).filter((record) => record.changed);
    if (changed().length === 0) return [];
    await inParallel(
      changed().filter(({ pages }) => !pages),
      ({ name }) => catchUp(view, take, name),
    );

    const { versions, damage } = await findStale({ catalog, ledger, open: records });
    for (const error of damage) throw error;
    return take({
      async record(writable) {
        if (!isDeepStrictEqual(versions, records.stale?.versions ?? [])) await writable.saveStale({ versions });
        await inParallel(changed(), (record) => writable.saveTable({ ...record, changed: undefined }));
      },
    });
  });
