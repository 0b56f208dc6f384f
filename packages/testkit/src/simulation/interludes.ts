// Without faults, a pass can be held to more than doing no harm: it has to get on.
import { HOUR_MS } from '@runyard/core';
import { apply, type Context, dueRunTimes, type JobRecord, reconcile } from '@runyard/reconciler';
import type { Random } from '../memory/random.ts';
import type { Checkout } from '../world/account.ts';
import { type Blueprint, idOf } from './blueprint.ts';
import { DETOURS } from './checkouts.ts';
import type { Evidence } from './evidence.ts';
import { OPERATIONS } from './operations.ts';
import { Violation } from './referee.ts';

export interface Stagehand {
  evidence: Evidence;
  random: Random;
  say: (line: string) => void;
  commit: (blueprint: Blueprint, description: string) => void;
  /** Commits the latest catalog again, without its error if it has one. */
  mend: () => void;
  wait: (ms: number) => Promise<void>;
  /** Runs a command to its end, with nothing beside it. */
  alone: <T>(name: string, command: (context: Context) => Promise<T>, checkout?: Checkout) => Promise<T>;
}

/** It leaves the default branch valid. */
export async function interlude(hand: Stagehand): Promise<void> {
  const { evidence, random, mend } = hand;
  if (evidence.account.head.repository.invalid) mend();
  const play = random.pick([undefined, undefined, afterABranch, whileInvalid]);
  if (!play) return;
  await passThatGetsOn(hand, 'at first');
  await play(hand);
}

async function afterABranch(hand: Stagehand): Promise<void> {
  await fromABranch(hand, hand.random.chance(0.5));
  await passThatGetsOn(hand, 'after a command from a branch');
}

async function whileInvalid(hand: Stagehand): Promise<void> {
  const { evidence, random, say, mend, alone } = hand;
  const { alerts } = evidence.account;
  const heardBefore = alerts.received.length;
  if (random.chance(0.5)) await fromABranch(hand, false);
  for (let commits = random.between(1, 2); commits > 0; commits--) {
    say(DETOURS.break(evidence, random));
    const isOk = await passThatGetsOn(hand, 'while the catalog is invalid');
    if (isOk) throw new Violation('P6', 'a pass with an invalid catalog says that all is well');
  }
  mend();
  await alone('reconcile', reconcile);
  const heard = alerts.received.slice(heardBefore).flatMap(({ kind, state }) => (kind === 'catalog' ? state : []));
  if (heard.join() !== 'firing,recovered') throw new Violation('P6', `an invalid catalog is told as "${heard.join()}"`);
}

async function fromABranch({ evidence, random, say, wait, alone }: Stagehand, deploys: boolean): Promise<void> {
  // Calls take no time here, and a change has the moment of its deploy for its run time.
  await wait(1);
  say(DETOURS.branch(evidence, random));
  const checkout = evidence.account.checkouts.at(-1);
  const run = OPERATIONS.run({ evidence, blueprint: evidence.blueprintOf(checkout), random });
  const { name, perform } = deploys || !run ? { name: 'apply', perform: apply } : run;
  // The branch may be an old one.
  await alone(name, (context) => perform(context).catch(() => undefined), checkout);
}

/** P5: an hour on, a pass from the default branch leaves no run time due, and no job as a branch had it. */
async function passThatGetsOn({ evidence, wait, alone }: Stagehand, when: string): Promise<boolean> {
  await wait(HOUR_MS);
  const { account, deployed } = evidence;
  const now = account.clock.now();
  const outcome = await alone('reconcile', (context) => reconcile(context).catch((error: unknown) => String(error)));
  if (typeof outcome === 'string') throw new Violation('P5', `${when}, the default branch is held up: ${outcome}`);
  const records = evidence.documentsBelow<JobRecord>('open/jobs/');
  const { jobs } = evidence.blueprintOf(deployed.at(-1));
  for (const { id } of jobs.filter(({ removed, suspend }) => !removed && !suspend)) {
    const { spans = [], borrowed } = records.find(({ name }) => idOf(name) === id) ?? {};
    const [due] = dueRunTimes(spans, now, 1);
    if (due !== undefined) throw new Violation('P5', `${when}, a pass leaves ${id} ${due} due`);
    if (borrowed) throw new Violation('P5', `${when}, a pass leaves ${id} as another commit had it`);
  }
  return outcome.ok;
}
