import { MINUTE_MS, parseTime } from '@runyard/core';
import { defaultCatchUp } from '../catch-up.ts';
import { producersOf } from '../graph/graph.ts';
import type { Environment, Source } from '../model/catalog.ts';
import type { Job, Output, Schedule } from '../model/job.ts';
import type { JobDefinition } from '../schema/job.ts';
import { resolveInput, resolveOutput } from './data.ts';
import { declared, millisecondsIn } from './fields.ts';
import { resolveProgram } from './programs.ts';

interface Defined {
  definition: JobDefinition;
  source: Source;
  folder: string;
}

/** Resolves all jobs of an environment, since inputs and schedules refer to other jobs. Producers come first. */
export function resolveJobs<Given extends Defined>(all: Given[], environment: Environment): [Job, Given][] {
  const producers = new Map<string, string>();
  for (const { definition } of all) {
    for (const { table } of Object.values(definition.outputs ?? {})) {
      if (!producers.has(table.toLowerCase())) producers.set(table.toLowerCase(), definition.name);
    }
  }
  const jobs = producersFirst(all.map((given): [Job, Given] => [resolveJob(given, environment, producers), given]));

  const schedules = new Map<string, Schedule | undefined>();
  for (const [job] of jobs) {
    const inherited = job.trigger === 'inputs' ? schedules.get(producersOf(job)[0] ?? '') : undefined;
    if (inherited) {
      job.schedule = inherited;
      job.timezone = inherited.timezone;
    }
    schedules.set(job.name, job.schedule);
  }
  return jobs;
}

function resolveJob(
  { definition, source, folder }: Defined,
  environment: Environment,
  producers: Map<string, string>,
): Job {
  const { databasePrefix } = environment;
  const { name, application, mode = 'batch', tags = {}, suspend = false, retries = 0 } = definition;
  const outputs = Object.entries(definition.outputs ?? {}).map(([key, output]) =>
    resolveOutput(key, output, databasePrefix),
  );
  const inputs = Object.entries(definition.inputs ?? {}).map(([key, input]) =>
    resolveInput(key, input, { folder, databasePrefix, producers }),
  );
  const schedule = definition.schedule && resolveSchedule(definition.schedule, outputs);
  return declared({
    name,
    renamedFrom: definition.renamedFrom,
    source,
    folder,
    owner: definition.owner,
    description: definition.description,
    tags,
    executionRole: definition.executionRole,
    application,
    mode,
    trigger: definition.trigger ?? (mode === 'streaming' ? 'change' : schedule ? 'schedule' : 'manual'),
    schedule,
    timezone: schedule?.timezone ?? 'UTC',
    suspend,
    inputs,
    outputs,
    program: resolveProgram(definition),
    retries,
    retryDelayMs: millisecondsIn(definition.retryDelay) ?? MINUTE_MS,
    timeoutMs: millisecondsIn(definition.timeout),
    deadlineMs: millisecondsIn(definition.deadline),
    maxRunning: definition.maxRunning,
    configurationOverrides: definition.configurationOverrides,
    executionIamPolicy: definition.executionIamPolicy,
    retryPolicy: definition.retryPolicy,
  });
}

function resolveSchedule(definition: NonNullable<JobDefinition['schedule']>, outputs: Output[]): Schedule {
  const { cron, timezone = 'UTC', start, catchUp = defaultCatchUp(outputs) } = definition;
  return declared({
    cron: cron.trim().replace(/\s+/g, ' '),
    timezone,
    start: start === undefined ? undefined : parseTime(start, timezone).from,
    catchUp,
  });
}

/** Jobs in or behind a cycle, which a rule reports, come last. */
function producersFirst<Entry extends [Job, unknown]>(entries: Entry[]): Entry[] {
  const waitingFor = new Map<Entry, number>();
  const consumers = new Map<string, Entry[]>();
  const ordered = new Set<Entry>();
  for (const entry of entries) {
    const producers = producersOf(entry[0]);
    waitingFor.set(entry, producers.length);
    if (producers.length === 0) ordered.add(entry);
    for (const producer of producers) {
      if (!consumers.get(producer)?.push(entry)) consumers.set(producer, [entry]);
    }
  }
  // A set's iterator also visits what is added on the way.
  for (const [{ name }] of ordered) {
    for (const consumer of consumers.get(name) ?? []) {
      const left = (waitingFor.get(consumer) ?? 0) - 1;
      waitingFor.set(consumer, left);
      if (left === 0) ordered.add(consumer);
    }
  }
  return [...new Set([...ordered, ...entries])];
}
