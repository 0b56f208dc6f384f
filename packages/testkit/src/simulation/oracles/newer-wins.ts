import type { TableRecord } from '@runyard/reconciler';
import { valuesIn } from '../../world/scripted-spark.ts';
import { cronOf } from '../beats.ts';
import { fixedValuesOf, type TableBlueprint } from '../blueprint.ts';
import { keyOf, type Evidence, type SeenAttempt } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';

interface Rollback {
  table: string;
  fixed: string[];
  /** The job runs that there had been by then. */
  runsBefore: number;
}

interface Shown {
  attempt: SeenAttempt;
  /** The rollbacks that there had been by then. */
  rollbacksBefore: number;
  /** Set where a rollback went back to it. */
  heldBy?: Rollback;
}

/** P4: a pointer moves back only for a rollback, and only an attempt that began after that moves it again. */
export function newerWins(evidence: Evidence): Oracle {
  const rollbacks: Rollback[] = [];
  const shown = new Map<string, Shown>();

  /** Once a schedule has changed, a rerun by hand may have an earlier run time than what it is meant to replace. */
  function isRerunOnNewSchedule({ job, runTime }: SeenAttempt, table: string): boolean {
    const source = job.kind === 'triggered' ? (job.reads ?? '') : job.id;
    // A branch may have another schedule too.
    const versions = evidence.account.checkouts.map((checkout) => evidence.jobAt(checkout, source));
    return (
      new Set(versions.map(({ beat }) => beat && cronOf(beat))).size > 1 &&
      job.tables.some(({ name, keyedBy }) => name === table && keyedBy !== 'nothing') &&
      evidence.asks.some((ask) => ask.job === job.id && ask.runTime === runTime)
    );
  }

  /** What the table has to show after these publications, in whatever order they came. */
  function expected(table: TableBlueprint, attempts: SeenAttempt[]): Map<string, string> {
    const slices = new Map<string, Map<string, string>>();
    for (const { runTime, locations } of attempts.toSorted((a, b) => (isNewer(a, b) ? 1 : -1))) {
      const [fixed, own = ''] = [fixedValuesOf(table, runTime), locations.get(table.name)];
      const slice = new Map(table.replace === 'written' ? slices.get(fixed.join()) : []);
      const written = evidence.account.spark.performances.get(own)?.written.find(({ location }) => location === own);
      for (const folder of written?.folders ?? []) {
        slice.set(keyOf(table.name, [...fixed, ...valuesIn(folder)]), own + folder);
      }
      slices.set(fixed.join(), slice);
    }
    return new Map([...slices.values()].flatMap((slice) => [...slice]));
  }

  return {
    stored(location, { process }) {
      const isByHand = process.operation === 'rollback' && location.includes('/open/tables/');
      const { name: table, pending } = isByHand ? evidence.document<TableRecord>(location) : { name: '' };
      if (pending && 'move' in pending && pending.move.requestedBy === process.label) {
        rollbacks.push({ table, fixed: pending.fixed, runsBefore: evidence.account.emr.runs.length });
      }
      return undefined;
    },

    shifted({ key, table, values, location }) {
      const before = shown.get(key);
      const attempt = location === undefined ? undefined : evidence.writerOf(location);
      if (!attempt) return void shown.delete(key);
      if (attempt === before?.attempt) return undefined;

      const rollback = rollbacks
        .slice(before?.rollbacksBefore)
        .findLast((one) => one.table === table && one.fixed.every((value, at) => value === values[at]));
      const goesBack = before !== undefined && !isNewer(attempt, before.attempt);
      const heldBy = goesBack && rollback && attempt.order < rollback.runsBefore ? rollback : undefined;
      shown.set(key, { attempt, rollbacksBefore: rollbacks.length, heldBy });
      if (!before || rollback) return undefined;
      if (before.heldBy && attempt.order < before.heldBy.runsBefore) {
        return `${key} was rolled back, and now points at ${attempt.id}, which began before that`;
      }
      if (!goesBack || (attempt.order > before.attempt.order && isRerunOnNewSchedule(attempt, table))) return undefined;
      return `${key} went back from ${describe(before.attempt)} to ${describe(attempt)}`;
    },

    atRest: () =>
      firstOf(evidence.tables, ({ job, table }) => {
        const succeeded = evidence.endingsOf(job.id).filter(({ outcome }) => /published|superseded/.test(outcome));
        const attempts = evidence.attempts.filter(({ id }) => succeeded.some(({ attemptId }) => attemptId === id));
        const isPlain =
          !evidence.undone.has(table.name) && !attempts.some((one) => isRerunOnNewSchedule(one, table.name));
        // A publication that loses files halfway stays as far as it got.
        const isBrokenOff = evidence.attempts.some(
          (one) =>
            !attempts.includes(one) &&
            evidence.published.has(one.locations.get(table.name) ?? '') &&
            evidence.hasLostFiles(one),
        );
        if (!isPlain || isBrokenOff || job.removed) return undefined;
        const wanted = expected(table, attempts);
        const ours = [...evidence.pointers].filter(
          ([, { table: name, location }]) => name === table.name && evidence.writerOf(location),
        );
        return firstOf(new Map<string, unknown>([...wanted, ...ours]).keys(), (key) => {
          // The history may not know the newest, which then must not be older than what it does know.
          const [holder, known] = [evidence.pointers.get(key)?.location, wanted.get(key)].map((it) =>
            evidence.writerOf(it ?? ''),
          );
          const isNewest = (one: SeenAttempt): boolean => evidence.isForgotten(one) && (!known || isNewer(one, known));
          const rivals = holder ? [holder] : evidence.attempts.filter((one) => one.job.id === job.id);
          if (rivals.some(isNewest)) return undefined;
          const [found = 'nothing', newest = 'nothing'] = [evidence.pointers.get(key)?.location, wanted.get(key)];
          return found === newest ? undefined : `${key} shows ${found}, and the newest that succeeded is ${newest}`;
        });
      }),
  };
}

function isNewer(a: SeenAttempt, b: SeenAttempt): boolean {
  return a.runTime === b.runTime ? a.order > b.order : a.runTime > b.runTime;
}

function describe({ id, runTime }: SeenAttempt): string {
  return `${id} (for ${runTime})`;
}
