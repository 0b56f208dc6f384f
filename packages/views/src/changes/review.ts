import { isDeepStrictEqual } from 'node:util';
import { counted } from '@runyard/core';
import { type Ceiling, formatDollars } from '@runyard/emr';
import type { EnvironmentChanges } from '@runyard/review';

/** The plan against a git revision. */
export interface Review {
  base: {
    /** As it was typed. */
    ref: string;
    /** Where this branch left it. */
    commit: string;
    catalog: 'valid' | 'invalid' | 'absent';
  };
  environments: EnvironmentChanges[];
}

export function baseInWords({ ref, commit }: Review['base']): string {
  const short = commit.slice(0, 7);
  return /^[0-9a-f]{7,}$/.test(ref) && commit.startsWith(ref) ? short : `${ref} (${short})`;
}

export function caveatOf({ catalog }: Review['base']): string | undefined {
  if (catalog === 'absent') return 'The base has no catalog in this folder, so everything is new.';
  if (catalog === 'invalid') return "The base's catalog has errors. What could not be read there shows as new.";
  return undefined;
}

/** Such as `1 to remove, 2 to change, 1 run to start`. */
export function totalsOf({ action, settings, applications, jobs, tables, runs }: EnvironmentChanges): string {
  if (action === 'remove') return 'leaves the catalog';
  const all = [...applications, ...jobs, ...tables];
  const count = (wanted: string): number => all.filter((each) => each.action === wanted).length;
  const breaking = tables.filter(({ changes }) => changes.some((change) => change.breaking)).length;
  const started = runs.reduce((sum, run) => sum + (run.count ?? 0), 0);
  const isOpen = runs.some((run) => run.count === undefined || run.atLeast);
  const parts: [number, string][] = [
    [count('remove'), `${count('remove')} to remove`],
    [breaking, counted(breaking, 'breaking schema change')],
    [count('add'), `${count('add')} to add`],
    [count('change') + Math.sign(settings.length), `${count('change') + Math.sign(settings.length)} to change`],
    [
      runs.length,
      started === 0 ? 'held runs to start' : `${isOpen ? 'at least ' : ''}${counted(started, 'run')} to start`,
    ],
  ];
  const said = parts.filter(([amount]) => amount > 0).map(([, words]) => words);
  return said.join(', ') || (action === 'add' ? 'new, and empty' : 'no changes');
}

/** `$0.30 → $0.60`, or one amount where it stays. */
export function dollarsChange(before: Ceiling | undefined, after: Ceiling): string {
  const [from, to] = [before ?? after, after].map((amount) =>
    amount === 'unbounded' ? amount : formatDollars(amount),
  );
  return from === to ? `${to}` : `${from} → ${to}`;
}

/** Why an environment's changes are not listed, if they are not. */
export function abridgementOf(changes: EnvironmentChanges, all: EnvironmentChanges[]): string | undefined {
  if (changes.action === undefined || changes.action === 'remove') return undefined;
  const earlier = all.slice(0, all.indexOf(changes)).filter(({ action }) => action !== undefined);
  if (earlier.length === 0) return undefined;
  // A merge deploys nothing to `local`, so beside an environment that it does deploy, the totals are enough.
  if (changes.environment === 'local') return `${totalsOf(changes)} (see --env local)`;
  const twin = earlier.find((other) => isDeepStrictEqual({ ...other, environment: changes.environment }, changes));
  return twin && `the same as ${twin.environment}`;
}
