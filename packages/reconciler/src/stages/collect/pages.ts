import { tableSubject } from '../../events/subjects.ts';
import { eachIsolated } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import { prune } from './prune.ts';
import { isSwept, type Sweep } from './survey.ts';

/** Deletes the pages that moves have replaced, and the documents of format 1 that pages have. */
export function prunePages(sweep: Sweep): Stage {
  return (view, take) => {
    const { ledger, ports } = view;
    const tables = [...ledger.records.tables.values()].filter(({ name, pages }) => pages && isSwept(view, sweep, name));
    return eachIsolated(tables, tableSubject, async (record) => {
      const { name, pending } = record;
      const { tree } = await ledger.slices(record);
      const inUse = new Set((await tree.ids()).map((id) => ledger.layout.page(name, id)));
      const location = ledger.layout.pages(name);
      const replaced = (await ports.store.list(location)).filter((page) => !inUse.has(page.location));
      const migrated = pending ? [] : await ports.store.list(ledger.layout.slices(name));
      const copy =
        migrated.length > 0 ? await ports.store.head(ledger.layout.cache(ledger.layout.slices(name))) : undefined;
      // After a lost reply, or a frozen writer, the record may not be the one in hand. This write then fails, or theirs.
      if (replaced.length + migrated.length > 0) await take({ act: (means) => means.ledger.saveTable(record) });
      const about = { what: 'pages' as const, location, reason: 'later ones have replaced them' };
      return prune(take, about, [...(copy ? [copy] : []), ...replaced, ...migrated]);
    });
  };
}
