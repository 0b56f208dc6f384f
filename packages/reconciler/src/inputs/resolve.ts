import type { Catalog, Input, Job } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Waiting } from '../jobs/waiting.ts';
import type { Pin } from '../ledger/documents/index.ts';
import { catalogInput } from './catalog.ts';
import { outsideInput } from './outside.ts';
import type { InputResolver, InputSources } from './resolver.ts';

const RESOLVERS: { [Kind in Input['kind']]: InputResolver<Extract<Input, { kind: Kind }>> } = {
  catalog: catalogInput,
  outside: outsideInput,
};

/** What was seen of the inputs of some run times of one job. */
export interface InputSight {
  /** For each of the job's inputs, in order. */
  needs: Map<Instant, { name: string; kind: Input['kind']; need: unknown }[]>;
  seen: Map<Input['kind'], unknown>;
}

/** With `only`, the job's other inputs are left out. */
export async function observeInputs(
  catalog: Catalog,
  job: Job,
  runTimes: readonly Instant[],
  sources: InputSources,
  only?: string,
): Promise<InputSight> {
  const sight: InputSight = { needs: new Map(), seen: new Map() };
  for (const runTime of runTimes) {
    const run = { catalog, job, runTime };
    const needs = inputsOf(job, only).map((input) => ({
      name: input.name,
      kind: input.kind,
      need: resolverOf(input.kind).need(input, run),
    }));
    sight.needs.set(runTime, needs);
  }
  const all = [...sight.needs.values()].flat();
  for (const kind of new Set(all.map((each) => each.kind))) {
    const needs = all.filter((each) => each.kind === kind).map(({ need }) => need);
    sight.seen.set(kind, await resolverOf(kind).observe(needs, sources));
  }
  return sight;
}

/** Pins the inputs of one of the observed run times, or says what it waits for. */
export function resolveInputs(sight: InputSight, runTime: Instant): { kind: 'pinned'; pins: Pin[] } | Waiting {
  const needs = sight.needs.get(runTime);
  if (!needs) throw new Error(`The inputs of ${runTime} were not observed.`);
  const waits = needs.flatMap(({ name, kind, need }) =>
    resolverOf(kind)
      .waits(need, sight.seen.get(kind))
      .map((wait) => ({ ...wait, input: name })),
  );
  const wait = waits.find(({ stuck }) => stuck) ?? waits[0];
  if (wait) return waits.length === 1 ? wait : { ...wait, reason: `${wait.reason} (and ${waits.length - 1} more)` };
  return { kind: 'pinned', pins: needs.flatMap(({ kind, need }) => resolverOf(kind).pins(need, sight.seen.get(kind))) };
}

/** Whether two of those reasons name the same thing, whatever else is missing. */
export function isSameWait(one: string, other: string): boolean {
  const more = / \(and \d+ more\)$/;
  return one.replace(more, '') === other.replace(more, '');
}

export function signsOf(catalog: Catalog, job: Job, only: string | undefined, sources: InputSources): unknown[] {
  return inputsOf(job, only).map((input) => resolverOf(input.kind).signs(input, catalog, sources));
}

/** Whether what a run is stuck on can change without a sign. That may be anything, unless it is one input. */
export function needsTurns(job: Job, input: string | undefined): boolean {
  return input === undefined || inputsOf(job, input).some(({ kind }) => resolverOf(kind).comesUnseen);
}

export function awaitsInputs(job: Job): boolean {
  return job.inputs.some((input) => resolverOf(input.kind).isAwaited(input));
}

function inputsOf({ inputs }: Job, only: string | undefined): Input[] {
  return inputs.filter(({ name }) => only === undefined || name === only);
}

function resolverOf(kind: Input['kind']): InputResolver {
  return RESOLVERS[kind];
}
