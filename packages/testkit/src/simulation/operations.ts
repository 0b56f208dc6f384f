// The commands that workflows and people run.
import { groupBy, HOUR_MS, instantAt, MINUTE_MS } from '@runyard/core';
import {
  apply,
  backfill,
  cancel,
  collectGarbage,
  type Context,
  drop,
  reconcile,
  recover,
  rollback,
  runJob,
} from '@runyard/reconciler';
import type { Random } from '../memory/random.ts';
import { type Beat, beatsIn } from './beats.ts';
import { nameOf, type Blueprint, type JobBlueprint } from './blueprint.ts';
import type { Ask, Evidence } from './evidence.ts';

export interface Operation {
  name: string;
  options?: object;
  perform: (context: Context) => Promise<unknown>;
}

interface Waiting {
  wait: boolean;
  timeoutMs?: number;
}

interface Setting {
  evidence: Evidence;
  /** Of the checkout that the command runs in. */
  blueprint: Blueprint;
  random: Random;
}

/** Each gives nothing where there is nothing to run it on. */
export const OPERATIONS = {
  reconcile({ random }) {
    const options = { prune: random.chance(0.2), ...waiting(random) };
    return {
      name: options.prune ? 'reconcile --prune' : 'reconcile',
      options,
      perform: (it) => reconcile(it, options),
    };
  },

  apply: () => ({ name: 'apply --prune', perform: (context) => apply(context, { prune: true }) }),

  run({ evidence, blueprint, random }) {
    const jobs = blueprint.jobs.filter(({ removed, kind }) => !removed && kind !== 'stream');
    if (jobs.length === 0) return undefined;
    const job = random.pick(jobs);
    const runTime = random.pick(recentRunTimes(evidence, blueprint, job).slice(-2));
    return runOf(evidence, job, runTime, waiting(random));
  },

  backfill({ evidence, blueprint, random }) {
    const jobs = blueprint.jobs.filter(
      ({ removed, kind }) => !removed && (kind === 'scheduled' || kind === 'triggered'),
    );
    const [job] = jobs;
    if (!job) return undefined;
    const [from = '', to = from] = recentRunTimes(evidence, blueprint, job).slice(random.between(0, 1));
    const flags = { missing: random.chance(0.3), downstream: random.chance(0.3) };
    const options = {
      job: nameOf(job),
      from,
      to,
      ...flags,
      maxRunning: random.pick([undefined, 1]),
      ...waiting(random),
    };
    const asks = (flags.downstream ? jobs : [job]).flatMap((one) =>
      beatsIn(beatOf(blueprint, one), Date.parse(from) - 1, Date.parse(to)).map((ms) =>
        askFor(evidence, one, instantAt(ms)),
      ),
    );
    async function perform(context: Context): Promise<void> {
      const { parts } = await backfill(context, options);
      for (const ask of asks) {
        const part = parts.find(({ job: name }) => name.startsWith(ask.job));
        ask.isAccepted = part !== undefined && !part.resumed && part.runTimes.includes(ask.runTime);
      }
    }
    return { name: 'backfill', options, perform };
  },

  cancel({ evidence, blueprint, random }) {
    const job = random.pick(blueprint.jobs);
    const latest = evidence.attempts.findLast((attempt) => attempt.job.id === job.id);
    const options = { job: nameOf(job), runTime: random.pick([undefined, latest?.runTime]), ...waiting(random) };
    evidence.cancelled.add(job.id);
    return { name: 'cancel', options, perform: (context) => cancel(context, options) };
  },

  rollback({ evidence, random }) {
    const slices = [...evidence.entriesByTable()]
      .flatMap(([table, entries]) =>
        [...groupBy(entries, ({ slice }) => slice).values()].map((own) => ({
          table,
          pointers: own.flatMap(({ is, value }) => (is === 'pointer' ? value : [])),
          versions: own.flatMap(({ is, value }) => (is === 'version' ? value : [])),
        })),
      )
      .filter(({ pointers, versions }) => pointers.length > 0 && versions.length > 0);
    const withPast = slices.filter(({ versions }) => versions.length > 1);
    if (slices.length === 0) return undefined;
    const { table, pointers, versions } = random.pick(withPast.length > 0 ? withPast : slices);
    const { values } = random.pick(pointers);
    const keys = evidence.account.tables.stored.get(table)?.table.partitionKeys ?? [];
    const given = keys
      .slice(0, random.between(0, keys.length))
      .map(({ name }, at) => [name, values[at] ?? ''] as const);
    const to = random.chance(0.25) ? random.pick(versions).attemptId : undefined;
    const options = { table, partition: Object.fromEntries(given), to };
    return { name: 'rollback', options, perform: (context) => rollback(context, options) };
  },

  drop({ evidence, random }) {
    const partitions = [...evidence.pointers.values()].filter(({ values }) => values.length > 0);
    if (partitions.length === 0) return undefined;
    const { table, values } = random.pick(partitions.slice(-random.pick([3, 99])));
    const keys = evidence.account.tables.stored.get(table)?.table.partitionKeys ?? [];
    const all = keys.map(({ name }, at) => [name, values[at] ?? ''] as const);
    const options = { table, partition: Object.fromEntries(random.chance(0.5) ? all : [random.pick(all)]) };
    return { name: 'drop', options, perform: (context) => drop(context, options) };
  },

  recover: () => ({ name: 'recover', perform: (context) => recover(context) }),

  gc({ evidence, random }) {
    if (random.chance(0.75)) return { name: 'gc', perform: (context) => collectGarbage(context) };
    const table = random.pick(evidence.tables).table.name;
    return { name: `gc --now --table ${table}`, perform: (context) => collectGarbage(context, { table, now: true }) };
  },
} satisfies Record<string, (setting: Setting) => Operation | undefined>;

export function runOf(evidence: Evidence, job: JobBlueprint, runTime: string, wait: Waiting): Operation {
  const [options, ask] = [{ job: nameOf(job), runTime, ...wait }, askFor(evidence, job, runTime)];
  return { name: 'run', options, perform: (context) => runJob(context, options).then(() => (ask.isAccepted = true)) };
}

function waiting(random: Random): Waiting {
  return random.chance(0.25) ? { wait: true, timeoutMs: 2 * MINUTE_MS } : { wait: false };
}

/** The job's schedule or its producer's, whatever its `start`, or else every hour. */
function beatOf({ jobs }: Blueprint, job: JobBlueprint): Beat {
  const { hours = 1, minute = 0, zone } = job.beat ?? jobs.find(({ id }) => id === job.reads)?.beat ?? {};
  return { hours, minute, zone };
}

/** The last three, oldest first. */
export function recentRunTimes({ account: { clock } }: Evidence, blueprint: Blueprint, job: JobBlueprint): string[] {
  const beat = beatOf(blueprint, job);
  return beatsIn(beat, clock.nowMs - 3 * beat.hours * HOUR_MS, clock.nowMs).map(instantAt);
}

function askFor(evidence: Evidence, { id: job }: JobBlueprint, runTime: string): Ask {
  const ask = { job, runTime, endedBefore: evidence.endingsOf(job, runTime).length, isAccepted: false };
  evidence.asks.push(ask);
  return ask;
}
