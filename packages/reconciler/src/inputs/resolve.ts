import { type Catalog, type Input, type Job, MOST_LOCATIONS } from '@runyard/catalog';
import { formatCount, groupBy, type Instant, UserError } from '@runyard/core';
import { alsoBehind, stuckFor, type Waiting, waiting } from '../jobs/waiting.ts';
import type { Pin } from '../ledger/documents/index.ts';
import { catalogInput } from './catalog.ts';
import { outsideInput } from './outside.ts';
import type { InputResolver, InputSources } from './resolver.ts';

const RESOLVERS: { [Kind in Input['kind']]: InputResolver<Extract<Input, { kind: Kind }>> } = {
  catalog: catalogInput,
  outside: outsideInput,
};

/** For each of some run times of one job: what it pins, or what it waits for. */
export type InputSight = Map<Instant, { kind: 'pinned'; pins: Pin[] } | Waiting>;

/** What one run time needs of one input. */
interface Need {
  name: string;
  kind: Input['kind'];
  need: unknown;
  size: number;
}

/** A queue of long spans is gone through in parts of this many places, and pins about as many in one pass. */
const PLACES_AT_ONCE = 100_000;

/** With `only`, the job's other inputs are left out. A `glance` can show that a run waits, but not that it is ready. */
export async function observeInputs(
  catalog: Catalog,
  job: Job,
  runTimes: readonly Instant[],
  sources: InputSources,
  { only, glance }: { only?: string; glance?: boolean } = {},
): Promise<InputSight> {
  const sight: InputSight = new Map();
  const part = new Map<Instant, Need[]>();
  let [places, pinned] = [0, 0];
  const look = async (): Promise<void> => {
    const seen = await observe([...part.values()].flat(), sources);
    for (const [runTime, needs] of part) {
      const found = resolve(needs, seen);
      if (found.kind === 'pinned') pinned += found.pins.length;
      sight.set(runTime, found);
    }
    part.clear();
    places = 0;
  };
  for (const runTime of runTimes) {
    const needs =
      pinned > PLACES_AT_ONCE ? BEHIND_OTHERS : needsOf(inputsOf(job, only), { catalog, job, runTime, glance });
    if (!Array.isArray(needs)) {
      sight.set(runTime, needs);
      continue;
    }
    part.set(runTime, needs);
    places += sizeOf(needs);
    if (places >= PLACES_AT_ONCE) await look();
  }
  await look();
  return sight;
}

const BEHIND_OTHERS = waiting('earlier run times of the job are ready, and go first', false);
const TOO_MANY = waiting(`its inputs lie in more than the limit of ${formatCount(MOST_LOCATIONS)} locations`, true);

function needsOf(inputs: readonly Input[], run: Parameters<InputResolver['need']>[1]): Need[] | Waiting {
  const needs: Need[] = [];
  for (const input of inputs) {
    const { name, kind } = input;
    try {
      const need = resolverOf(kind).need(input, run);
      needs.push({ name, kind, need, size: resolverOf(kind).sizeOf(need) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { ...waiting(`the input ${name} cannot be read: ${stuckFor(error).reason}`, true), input: name };
    }
    if (sizeOf(needs) > MOST_LOCATIONS) return TOO_MANY;
  }
  return needs;
}

function sizeOf(needs: readonly Need[]): number {
  return needs.reduce((sum, { size }) => sum + size, 0);
}

async function observe(needs: readonly Need[], sources: InputSources): Promise<Map<Input['kind'], unknown>> {
  const seen = new Map<Input['kind'], unknown>();
  for (const [kind, own] of groupBy(needs, (each) => each.kind)) {
    seen.set(
      kind,
      await resolverOf(kind).observe(
        own.map(({ need }) => need),
        sources,
      ),
    );
  }
  return seen;
}

function resolve(needs: readonly Need[], seen: ReadonlyMap<Input['kind'], unknown>): ReturnType<typeof resolveInputs> {
  const waits = needs.map(({ name, kind, need }) => ({
    input: name,
    all: resolverOf(kind).waits(need, seen.get(kind)),
  }));
  const firstOf = (matches: (wait: Waiting) => boolean): Waiting[] =>
    waits.flatMap(({ input, all }) =>
      all
        .filter(matches)
        .slice(0, 1)
        .map((wait) => ({ ...wait, input })),
    );
  const wait = firstOf(({ stuck }) => stuck)[0] ?? firstOf(() => true)[0];
  const more = waits.reduce((sum, { all }) => sum + all.length, -1);
  if (wait) {
    const all = waits.flatMap((each) => each.all);
    const awaited = [...all.filter(({ stuck }) => stuck), ...all].flatMap(({ behind }) => behind ?? []);
    return alsoBehind(more === 0 ? wait : { ...wait, reason: `${wait.reason} (and ${more} more)` }, awaited);
  }
  const pins = needs.flatMap(({ kind, need }) => resolverOf(kind).pins(need, seen.get(kind)));
  return pins.length > MOST_LOCATIONS ? TOO_MANY : { kind: 'pinned', pins };
}

/** Pins the inputs of one of the observed run times, or says what it waits for. */
export function resolveInputs(sight: InputSight, runTime: Instant): { kind: 'pinned'; pins: Pin[] } | Waiting {
  const found = sight.get(runTime);
  if (!found) throw new Error(`The inputs of ${runTime} were not observed.`);
  return found;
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
