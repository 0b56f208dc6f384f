import type { Evidence } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P9: a table's sequence number never falls, and no pointer is moved twice under one number. */
export function numberedMoves({ account: { tables } }: Evidence): Oracle {
  const highest = new Map<string, number>();
  const moved = new Map<string, { location?: string; sequence: number }>();
  const sequenceOf = (table: string): number =>
    Number(tables.stored.get(table)?.table.parameters['runyard:sequence'] ?? 0);

  return {
    tablesChanged: () =>
      firstOf(tables.stored.keys(), (table) => {
        const [before = 0, now] = [highest.get(table), sequenceOf(table)];
        highest.set(table, now);
        return now >= before ? undefined : `the sequence of ${table} falls from ${before} to ${now}`;
      }),
    shifted({ key, table, location }) {
      const [before, sequence] = [moved.get(key), sequenceOf(table)];
      // A repair is no move.
      if (before && before.location === location) return undefined;
      moved.set(key, { location, sequence });
      return sequence > (before?.sequence ?? 0) ? undefined : `${key} moves, and the sequence stays at ${sequence}`;
    },
  };
}
