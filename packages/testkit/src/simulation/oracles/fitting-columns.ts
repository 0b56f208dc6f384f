import type { TableRecord } from '@runyard/reconciler';
import type { Evidence } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P1: a table's columns can read every file that it points at. Parquet's are matched by name. */
export function fittingColumns(evidence: Evidence): Oracle {
  const { tables } = evidence.account;

  /** Glue cannot change a table and its partitions in one write, so those that a move is leaving lag behind. */
  const isBeingLeft = (table: string, attemptId: string): boolean =>
    evidence
      .documentsBelow<TableRecord>('open/tables/')
      .some(
        ({ name, pending }) =>
          name === table &&
          pending &&
          'move' in pending &&
          pending.move.displaced.some((pointer) => pointer.attemptId === attemptId),
      );

  const misfit = (): string | undefined =>
    firstOf(evidence.pointers, ([key, { table, location }]) => {
      const attempt = evidence.disturbedAtMs.has(key) ? undefined : evidence.writerOf(location);
      const written = attempt?.job.tables.find(({ name }) => name === table)?.columns ?? {};
      return firstOf(tables.stored.get(table)?.table.columns ?? [], ({ name, type }) => {
        const found = written[name] ?? type;
        const fits = found === type || (found === 'int' && type === 'bigint') || isBeingLeft(table, attempt?.id ?? '');
        return fits ? undefined : `${key} has ${name} as ${found}, and readers take it for ${type}`;
      });
    });
  return { tablesChanged: misfit, atRest: misfit };
}
