import type { TableRecord } from '@runyard/reconciler';
import { fixedValuesOf } from '../blueprint.ts';
import { type Evidence, keyOf, type SeenAttempt } from '../evidence.ts';
import { LARGEST_SKEW_MS } from '../faults.ts';
import { flawIn } from './checked-output.ts';
import type { Oracle } from './oracle.ts';

/** P9: a partition goes only for a reason, and a dropped one comes back only by a rollback or a later attempt. */
export function droppedPartitions(evidence: Evidence): Oracle {
  const { account } = evidence;
  const shown = new Map<string, SeenAttempt | undefined>();
  /** By key, the last thing that someone asked for by hand, and the job runs that there had been by then. */
  const asked = new Map<string, { command: string; runsBefore: number }>();
  /** By key, the job runs that there had been when a drop that readers have seen was asked for. */
  const dropped = new Map<string, number>();
  const seen = new Set<string>();

  function hasReasonToGo(table: string, values: string[], { job, runTime, order }: SeenAttempt): boolean {
    const declared = account.checkouts.flatMap((checkout) => evidence.jobAt(checkout, job.id).tables);
    const own = declared.filter(({ name }) => name === table);
    const ageMs = account.clock.nowMs + LARGEST_SKEW_MS - Date.parse(runTime);
    if (own.some(({ expireAfterMs = Infinity }) => expireAfterMs <= ageMs)) return true;
    const [blueprint] = own;
    return evidence.attempts.some(
      (other) =>
        blueprint?.replace === 'all' &&
        other.job.id === job.id &&
        (other.order > order || other.runTime > runTime) &&
        fixedValuesOf(blueprint, other.runTime).every((value, at) => value === values[at]) &&
        flawIn(evidence, other) === undefined,
    );
  }

  return {
    stored(location, { process: { operation: command, label } }) {
      const { name = '', pending } = location.includes('/open/tables/') ? evidence.document<TableRecord>(location) : {};
      if (!pending || !('move' in pending) || seen.has(pending.move.id)) return undefined;
      const { id, kind, requestedBy, displaced, pointed } = pending.move;
      seen.add(id);
      if (kind !== 'publish') evidence.undone.add(name);
      if (kind === 'rollback') evidence.rolledBack.add(name);
      if (requestedBy !== label || !/^(rollback|drop)$/.test(command)) return undefined;
      for (const { values } of [...displaced, ...pointed])
        asked.set(keyOf(name, values), { command, runsBefore: account.emr.runs.length });
      return undefined;
    },

    shifted({ key, table, values, location }) {
      const [before, ask] = [shown.get(key), asked.get(key)];
      const attempt = location === undefined ? undefined : evidence.writerOf(location);
      shown.set(key, attempt);
      if (attempt === before) return undefined;
      if (!attempt) {
        if (ask?.command === 'drop') dropped.set(key, ask.runsBefore);
        const mayGo = ask !== undefined || !before || hasReasonToGo(table, values, before);
        return mayGo ? undefined : `${key} is taken from readers, and nothing replaces it`;
      }
      const isBarred = attempt.order < (dropped.get(key) ?? 0) && ask?.command !== 'rollback';
      dropped.delete(key);
      asked.delete(key);
      return isBarred ? `${key} was dropped, and is back with ${attempt.id}, which began before that` : undefined;
    },
  };
}
