import { MARK } from '@runyard/catalog';
import { partitionKey } from '../../memory/tables.ts';
import type { Evidence } from '../evidence.ts';
import { isOurs } from './only-ours.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P8: each application, job run, table and partition names a commit, and data names the one that made it. */
export function traceability(evidence: Evidence): Oracle {
  const { emr, tables, checkouts } = evidence.account;
  const untraced = (what: string, marks: Record<string, string>): string | undefined =>
    isOurs(marks) && checkouts.some(({ repository }) => repository.commit === marks[MARK.commit])
      ? undefined
      : `${what} does not name this catalog and one of its commits`;

  return {
    started: (_, run) => untraced(run.id, run.tags) ?? untraced(run.applicationId, run.application.tags),
    shifted({ key, table, values, location }) {
      const stored = tables.stored.get(table);
      if (!stored || location === undefined) return undefined;
      const { parameters } = stored.partitions.get(partitionKey(values)) ?? stored.table;
      const made = evidence.writerOf(location)?.run.tags[MARK.commit];
      if (parameters[MARK.commit] !== made) return `${key} names another commit than the one that made its data`;
      return untraced(key, parameters) ?? untraced(table, stored.table.parameters);
    },
    atRest: () => firstOf(emr.applications, ({ id, tags }) => (isOurs(tags) ? untraced(id, tags) : undefined)),
  };
}
