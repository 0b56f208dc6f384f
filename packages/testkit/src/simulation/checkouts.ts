// Where commands are run from, and the commits that are not meant to be deployed.
import type { Random } from '../memory/random.ts';
import type { Checkout } from '../world/account.ts';
import { definitionsOf } from './blueprint.ts';
import { randomEdit } from './edits.ts';
import type { Evidence } from './evidence.ts';

/** Each says what it did. */
export const DETOURS = {
  /** From any commit of the default branch, or further along the last branch. */
  branch(evidence, random) {
    const { account } = evidence;
    const from = random.chance(0.7) ? account.head : random.pick(account.checkouts);
    const first = randomEdit(evidence.blueprintOf(from), random);
    const { blueprint, description } = randomEdit(first.blueprint, random);
    const code = Object.fromEntries(
      blueprint.jobs.map(({ id }) => [id, `print("branch ${account.checkouts.length}")\n`]),
    );
    const checkout = account.branch({ ...definitionsOf(blueprint), code: random.pick([code, {}]) }, from);
    evidence.blueprints.set(checkout, blueprint);
    return `Commit ${checkout.repository.commit.slice(0, 7)}, on a branch, ${first.description} and ${description}`;
  },

  break(evidence, random) {
    const { account } = evidence;
    const { blueprint, description } = randomEdit(evidence.blueprintOf(), random);
    const commit = account.commitInvalid(definitionsOf(blueprint));
    evidence.blueprints.set(account.head, blueprint);
    return `Commit ${commit.slice(0, 7)} is invalid, and ${description}`;
  },
} satisfies Record<string, (evidence: Evidence, random: Random) => string>;

/** Workflows run from the latest commit, unless they waited in a queue. People run things from anywhere. */
export function randomCheckout({ account }: Evidence, command: string, random: Random): Checkout {
  const { checkouts, head } = account;
  const isByHand = command !== 'reconcile' && command !== 'apply';
  const latest = checkouts.at(-1) ?? head;
  if (latest !== head && random.chance(isByHand ? 0.6 : 0.15)) return latest;
  return random.chance(isByHand ? 0.2 : 0.1) ? random.pick(checkouts) : head;
}

/** For the count of what the seeds have been through. */
export function kindOf({ account }: Evidence, checkout: Checkout): string {
  const { isOnBranch, invalid } = checkout.repository;
  if (invalid) return 'an invalid commit';
  if (isOnBranch) return 'a branch';
  return checkout === account.head ? 'the latest commit' : 'an old commit';
}
