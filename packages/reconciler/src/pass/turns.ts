// What a pass cannot afford to do for everything takes turns.
import { createHash } from 'node:crypto';
import type { Catalog } from '@runyard/catalog';
import type { Cursors } from '../ledger/documents/index.ts';
import type { Selection } from '../selection.ts';

/** Passes over different selections each need a cursor, or one would keep setting the other back. */
const MOST_CURSORS = 8;

/** The items in a ring, beginning with the one whose turn it is. */
export function inTurns<T>(items: readonly T[], turn: number): T[] {
  const first = items.length === 0 ? 0 : turn % items.length;
  return [...items.slice(first), ...items.slice(0, first)];
}

/** How far the passes over this selection have got. It is a key, so that none loses its turn while others come and go. */
export function cursorFor(
  catalog: Catalog,
  selection: Selection,
  cursors: Cursors = [],
): { key: string; movedTo: (key: string) => Cursors } {
  const names = [...catalog.jobs.keys()].filter((name) => selection.has(name));
  const scope = selection.isEverything ? '' : digestOf(names.sort());
  const others = cursors.filter((cursor) => cursor.scope !== scope);
  return {
    key: cursors.find((cursor) => cursor.scope === scope)?.key ?? '',
    movedTo: (key) => [...others, { scope, key }].slice(-MOST_CURSORS),
  };
}

/** Short, since every stuck run keeps one. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 10);
}
