import { HOUR_MS, instantAt } from '@runyard/core';
import type { JobRecord, RunTimes, Skip } from '@runyard/reconciler';
import { type Beat, beatsIn, cronOf, zoneAround } from '../beats.ts';
import { idOf, type JobBlueprint } from '../blueprint.ts';
import type { Evidence, SeenAttempt } from '../evidence.ts';
import { LARGEST_SKEW_MS } from '../faults.ts';
import { flawIn } from './checked-output.ts';
import { firstOf, type Oracle } from './oracle.ts';

/**
 * The time in which one schedule was in force. A change counts from a moment between the start of the process that
 * applies it and its write, so a firing in between may or may not be owed.
 */
interface Reign {
  beat: Beat | undefined;
  surely: { afterMs: number; untilMs: number };
  perhaps: { afterMs: number; untilMs: number };
}

/** P5: every run time that is owed is still to come in the ledger, or has ended in the history. None is made up. */
export function noLostRunTimes(evidence: Evidence): Oracle {
  const { account } = evidence;
  let reigns = new Map<string, Reign[]>();

  function noteSchedule(job: string, beat: Beat | undefined, processStartMs: number): void {
    const [earliestMs, latestMs] = [processStartMs - LARGEST_SKEW_MS, account.clock.nowMs + LARGEST_SKEW_MS];
    const own = reigns.get(job) ?? [];
    const last = own.at(-1);
    if (last && JSON.stringify(last.beat) === JSON.stringify(beat)) return;
    if (last) [last.surely.untilMs, last.perhaps.untilMs] = [earliestMs, latestMs];
    // A new job owes everything since its `start`, or else its latest firing.
    const after = (ms: number): number =>
      last || !beat ? ms : (beat.startMs ?? Math.max(...beatsIn(beat, ms - 5 * HOUR_MS, ms))) - 1;
    const from = (ms: number): Reign['surely'] => ({ afterMs: after(ms), untilMs: Infinity });
    reigns.set(job, [...own, { beat, surely: from(latestMs), perhaps: from(earliestMs) }]);
  }

  function firings(job: string, certainty: 'surely' | 'perhaps', nowMs: number): { runTime: string; cron: string }[] {
    return (reigns.get(job) ?? []).flatMap(({ beat, [certainty]: { afterMs, untilMs } }) =>
      beat
        ? beatsIn(beat, afterMs, Math.min(untilMs, nowMs)).map((ms) => ({ runTime: instantAt(ms), cron: cronOf(beat) }))
        : [],
    );
  }

  const isSkipped = (job: string, runTime: string): boolean =>
    evidence.historyOf('skips', job).some((location) => {
      const { from, through } = evidence.document<Skip>(location);
      return from <= runTime && runTime <= through;
    });
  const isQueued = ({ runs, backfills }: JobRecord, runTime: string): boolean =>
    runs.some((run) => run.runTime === runTime) ||
    backfills.some(({ runTimes }) => runTimes.some((each) => covers(each, runTime)));
  const isAccountedFor = (record: JobRecord, runTime: string, endedBefore = 0): boolean =>
    isQueued(record, runTime) ||
    evidence.endingsOf(idOf(record.name), runTime).length > endedBefore ||
    isSkipped(idOf(record.name), runTime);

  function lostFrom(record: JobRecord, mayBeToCome: boolean): string | undefined {
    const job = idOf(record.name);
    const asks = evidence.asks.filter((ask) => ask.job === job && ask.isAccepted);
    return (
      firstOf(firings(job, 'surely', account.clock.nowMs), ({ runTime, cron }) => {
        const isToCome = record.spans.some(
          (span) =>
            span.cron === cron &&
            span.after < runTime &&
            runTime <= (span.until ?? runTime) &&
            !span.except.includes(runTime),
        );
        return (mayBeToCome && isToCome) || isAccountedFor(record, runTime) ? undefined : `${job} lost ${runTime}`;
      }) ??
      firstOf(asks, ({ runTime, endedBefore }) =>
        isAccountedFor(record, runTime, endedBefore) ? undefined : `${job} lost ${runTime}, which was asked for`,
      )
    );
  }

  function untriggered(record: JobRecord): string | undefined {
    const versions = evidence.versionsOf(record.name);
    const [{ kind, reads = '' } = { kind: undefined }] = versions;
    if (kind !== 'triggered' || versions.some(({ removed }) => removed)) return undefined;
    const published = evidence.endingsOf(reads).filter(({ outcome }) => outcome === 'published');
    return firstOf(evidence.attempts, ({ id, runTime, order }) => {
      if (!published.some(({ attemptId }) => attemptId === id)) return undefined;
      const job = idOf(record.name);
      const earlier = evidence.attempts.filter(
        (one) => one.job.id === job && one.runTime === runTime && one.order < order && !evidence.isForgotten(one),
      );
      return isAccountedFor(record, runTime, earlier.length) ? undefined : `${job} never ran after ${id} was published`;
    });
  }

  /**
   * After a lapse a run time counts as done if it, or a later one, has run well. Marks do not say which run times a
   * rollback has undone, so there all count that had come when an attempt began.
   */
  const hasRunSince = (job: string, runTime: string): boolean =>
    evidence.lapse !== undefined &&
    evidence.attempts.some((one) => {
      if (one.job.id !== job) return false;
      const isRolledBack = one.job.tables.some(({ name }) => evidence.rolledBack.has(name));
      if (isRolledBack && one.run.createdAt + LARGEST_SKEW_MS >= Date.parse(runTime)) return true;
      return (one.runTime >= runTime || one.job.kind === 'change') && flawIn(evidence, one) === undefined;
    });

  /** Whether a table may refuse it, sound as it is: for its columns, or for files that went before it was through. */
  function mayBeRefused(attempt: SeenAttempt): boolean {
    const { job } = attempt;
    const columnsIn = ({ tables }: JobBlueprint): string => JSON.stringify(tables.map(({ columns }) => columns));
    return (
      evidence.attempts.some((other) => other.job.id === job.id && columnsIn(other.job) !== columnsIn(job)) ||
      evidence.hasLostFiles(attempt)
    );
  }

  return {
    backedUp() {
      const copy = structuredClone(reigns);
      return () => void (reigns = copy);
    },

    stored(location, { process }) {
      if (location.includes('/history/skips/')) {
        const { job, from, through, reason } = evidence.document<Skip>(location);
        const maySkip =
          hasRunSince(idOf(job), through) ||
          evidence.cancelled.has(idOf(job)) ||
          evidence.versionsOf(job).some(({ removed, catchUp }) => removed || catchUp === 'latest');
        return maySkip ? undefined : `${job} skips ${from} ("${reason}"), and nothing allows that`;
      }
      if (!location.includes('/open/jobs/')) return undefined;
      const record = evidence.document<JobRecord>(location);
      // What is only run from a branch changes no schedule.
      if (evidence.counts(process.checkout) && !record.borrowed && !record.isUndeployed) {
        const applied = record.applied && account.checkoutAt(record.applied.commit);
        const beat = applied && evidence.jobAt(applied, record.name).beat;
        if (!applied || evidence.counts(applied)) noteSchedule(idOf(record.name), beat, process.startedAtMs);
      }
      return lostFrom(record, true);
    },

    started({ id, job, runTime }) {
      const isDue = firings(job.id, 'perhaps', account.clock.nowMs + LARGEST_SKEW_MS).some(
        (one) => one.runTime === runTime,
      );
      const isAsked = evidence.asks.some((ask) => ask.job === job.id && ask.runTime === runTime);
      // A recovered job owes what its schedule has had since the last publication, whatever the schedule was then.
      const isMadeUpFor = (reigns.get(job.id) ?? []).some(({ beat }) => {
        const ms = Date.parse(runTime);
        return beat && ms <= account.clock.nowMs && evidence.lapse && beatsIn(beat, ms - 1, ms).length > 0;
      });
      return job.kind !== 'scheduled' || isDue || isAsked || isMadeUpFor
        ? undefined
        : `${id} runs for ${runTime}, which was never due`;
    },

    atRest: () =>
      firstOf(
        evidence.documentsBelow<JobRecord>('open/jobs/'),
        (record) => lostFrom(record, false) ?? untriggered(record),
      ) ??
      firstOf(evidence.attempts, (attempt) => {
        const { id, job, runTime } = attempt;
        const [ending, another] = evidence.endingsOf(job.id, runTime).filter(({ attemptId }) => attemptId === id);
        if (another) return `${id} ended both as ${ending?.outcome} and as ${another.outcome}`;
        if (!ending)
          return job.kind === 'stream' || evidence.isForgotten(attempt)
            ? undefined
            : `${id} is missing from the history`;
        const isSound = flawIn(evidence, attempt) === undefined;
        const succeeded = ending.outcome === 'published' || ending.outcome === 'superseded';
        const wasCalledOff = ending.outcome === 'cancelled' && evidence.cancelled.has(job.id);
        const isExcused = !succeeded && (evidence.isForgotten(attempt) || mayBeRefused(attempt));
        return succeeded === isSound || wasCalledOff || isExcused
          ? undefined
          : `${id} is ${isSound ? '' : 'un'}sound, and ${ending.outcome}`;
      }),
  };
}

/** It works out a stretch's firings by itself, from the two forms of cron that blueprints have. */
function covers(item: RunTimes[number], runTime: string): boolean {
  if (typeof item === 'string') return item === runTime;
  const [minute, hours] = (item.cron.match(/\d+/g) ?? []).map(Number);
  const ms = Date.parse(runTime);
  const zone = item.timezone === 'UTC' ? undefined : zoneAround(ms);
  const fires = beatsIn({ minute: minute ?? 0, hours: hours ?? 1, zone }, ms - 1, ms).length > 0;
  return fires && item.from <= runTime && runTime <= item.through;
}
