import { type Check, type Input, isPinned, type Job, type Output } from '@runyard/catalog';
import { formatDuration, formatInZone } from '@runyard/core';
import type { CatalogSnapshot } from './catalog-snapshot.ts';

/**
 * A job in the shape of its YAML, so that a change has the name that its author wrote. Schemas are left to the
 * tables. An input or output that `other` lacks is given in one line.
 */
export function fieldsOf(job: Job, other: Job, snapshot: CatalogSnapshot): object {
  const { schedule, program } = job;
  const { kind, ...settings } = program;
  const has = (list: { name: string }[], name: string): boolean => list.some((each) => each.name === name);
  return {
    description: job.description,
    owner: job.owner,
    application: job.application,
    mode: job.mode,
    trigger: job.trigger,
    schedule: schedule && { ...schedule, start: schedule.start && formatInZone(schedule.start, schedule.timezone) },
    suspend: job.suspend,
    inputs: byName(job.inputs, (input) => (has(other.inputs, input.name) ? inputFields(input) : sourceOf(input))),
    [kind]: settings,
    vars: varsOfQuery(job, snapshot),
    outputs: byName(job.outputs, (output) => (has(other.outputs, output.name) ? outputFields(output) : output.table)),
    retries: job.retries,
    retryDelay: durationOf(job.retryDelayMs),
    timeout: durationOf(job.timeoutMs),
    deadline: durationOf(job.deadlineMs),
    maxRunning: job.maxRunning,
    tags: job.tags,
    executionRole: job.executionRole,
    executionIamPolicy: job.executionIamPolicy,
    retryPolicy: job.retryPolicy,
    configurationOverrides: job.configurationOverrides,
  };
}

/** What a reviewer needs of a new job, beside its code, schedule and tables. */
export function outlineOf(job: Job): object {
  const { application, trigger, suspend } = job;
  return {
    application,
    ...(trigger !== 'schedule' && { trigger }),
    ...(suspend && { suspend }),
    inputs: byName(job.inputs, sourceOf),
    executionRole: job.executionRole,
  };
}

function sourceOf(input: Input): string | undefined {
  return isPinned(input) ? input.table : (input.location ?? input.table);
}

function inputFields(input: Input): object {
  return { ...input, kind: undefined, name: undefined, producer: undefined };
}

function outputFields({
  table,
  description,
  partition,
  replace,
  allowEmpty,
  allowBreakingChange,
  adopt,
  checks,
  retain,
  expireAfterMs,
}: Output): object {
  return {
    table,
    description,
    partition: Object.fromEntries(partition.map(({ key, value }) => [key.name, value])),
    replace,
    allowEmpty,
    allowBreakingChange,
    adopt,
    checks: checks.map((check) => `${checkInWords(check)}${check.severity === 'warn' ? ' (warn)' : ''}`),
    expireAfter: durationOf(expireAfterMs),
    retain: { versions: retain.versions, for: durationOf(retain.forMs) },
  };
}

function checkInWords(check: Check): string {
  switch (check.kind) {
    case 'notNull':
    case 'unique':
      return `${check.kind} ${check.columns.join(' ')}`;
    case 'where':
      return `where ${check.condition}`;
    case 'minRows':
      return `minRows ${check.rows}`;
    case 'maxRowChange':
      return `maxRowChange ${Number((check.fraction * 100).toFixed(6))}%`;
  }
}

/** A query reads vars by itself, so they show in no field. */
function varsOfQuery(job: Job, { code, catalog }: CatalogSnapshot): object {
  const names = (code.get(job.name)?.expressions ?? []).flatMap((text) => /^vars\.(.+)/.exec(text)?.[1] ?? []);
  return Object.fromEntries(names.map((name) => [name, catalog.environment.vars[name]]));
}

function byName<Item extends { name: string }>(items: Item[], valueOf: (item: Item) => unknown): object {
  return Object.fromEntries(items.map((item) => [item.name, valueOf(item)]));
}

function durationOf(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : formatDuration(ms);
}
