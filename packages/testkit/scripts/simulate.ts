// npm run simulate -- [--from 1] [--seeds 1000] [--mutant NAME], or -- --replay SEED for one seed's trace.
import { parseArgs } from 'node:util';
import { bundleSimulation } from '../src/simulation/bundle.ts';
import { MUTANTS } from '../src/simulation/mutants.ts';

const { values } = parseArgs({
  options: {
    from: { type: 'string', default: '1' },
    seeds: { type: 'string', default: '1000' },
    replay: { type: 'string' },
    mutant: { type: 'string' },
  },
});
const [from, seeds] =
  values.replay === undefined ? [Number(values.from), Number(values.seeds)] : [Number(values.replay), 1];
if (!Number.isInteger(from) || !Number.isInteger(seeds))
  throw new Error('A seed, and a number of seeds, is a whole number.');
const mutant = MUTANTS.find(({ name }) => name === values.mutant);
if (values.mutant !== undefined && !mutant) {
  throw new Error(`The mutants are:\n${MUTANTS.map(({ name }) => name).join('\n')}`);
}

const simulate = await bundleSimulation(mutant);
const totals: Record<string, number> = {};
let failures = 0;
for (let seed = from; seed < from + seeds; seed++) {
  const { violation, counts } = await simulate(seed, values.replay === undefined ? undefined : console.log);
  for (const [what, count] of Object.entries(counts)) totals[what] = (totals[what] ?? 0) + count;
  if (!violation) continue;
  failures += 1;
  console.log(`Seed ${seed} breaks ${violation.claim}: ${violation.message}`);
}
const tally = Object.entries(totals).map(([what, count]) => `${what}: ${count}`);
console.log(`\n${tally.sort().join(', ')}\n\n${failures} of ${seeds} seeds failed.`);
process.exitCode = failures === 0 ? 0 : 1;
