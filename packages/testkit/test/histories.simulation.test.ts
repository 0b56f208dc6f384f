import { beforeAll, describe, expect, it } from 'vitest';
import { bundleSimulation } from '../src/simulation/bundle.ts';
import { FAULTS } from '../src/simulation/faults.ts';
import type { SimulationResult } from '../src/simulation/simulate.ts';

const SEEDS = 1000;

/** What the seeds must really have been through, or their passing would say little. */
const COVERED = [
  ...FAULTS,
  ...['a clock change', 'a day without a pass'],
  ...['the ledger is lost', 'the ledger is restored', 'recover-table', 'recover-job', 'someone deletes files'],
  ...['drop-partitions', 'spare-data'],
  ...['late write to Glue', 'waiting-for-lease', 'adopt-run', 'cancel-run', 'skip-runs', 'roll-back', 'delete-data'],
  ...['attempt published', 'attempt superseded', 'attempt failed', 'attempt cancelled'],
  ...['reconcile', 'run', 'gc'].flatMap((command) =>
    ['a branch', 'an old commit', 'an invalid commit'].map((checkout) => `${command} from ${checkout}`),
  ),
  ...['rename-catalog', 'rename-job', 'retire-job', 'repair-table', 'repair-partitions'],
  ...['adopt', 'update', 'drain', 'replace', 'delete'].map((verb) => `${verb}-application`),
  ...['publish', 'start-attempt', 'cancel-run', 'drain-application', 'repair-partitions'].map(
    (kind) => `planned ${kind}`,
  ),
];

describe(`${SEEDS} simulated histories of crashes, races and edits`, () => {
  let simulate: Awaited<ReturnType<typeof bundleSimulation>>;
  const results: SimulationResult[] = [];
  beforeAll(async () => {
    simulate = await bundleSimulation();
    for (let seed = 1; seed <= SEEDS; seed++) results.push(await simulate(seed));
  }, 15 * 60_000);

  it('keep every promise, and converge once the faults stop', () => {
    const failures = results.flatMap(({ seed, violation }) =>
      violation ? `${violation.claim}: ${violation.message}\nSee how: npm run simulate -- --replay ${seed}` : [],
    );
    expect(failures).toEqual([]);
  });

  it('meet every kind of fault, and take the rare steps too', () => {
    expect(COVERED.filter((what) => results.filter(({ counts }) => what in counts).length < 5)).toEqual([]);
  });

  it('can each be replayed from its seed', async () => {
    const [first, second]: [string[], string[]] = [[], []];
    expect(await simulate(7, (line) => first.push(line))).toEqual(results[6]);
    await simulate(7, (line) => second.push(line));
    expect(first.length).toBeGreaterThan(100);
    expect(second).toEqual(first);
  });
});
