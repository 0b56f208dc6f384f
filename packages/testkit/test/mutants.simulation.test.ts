import { describe, expect, it } from 'vitest';
import { bundleSimulation } from '../src/simulation/bundle.ts';
import { MUTANTS } from '../src/simulation/mutants.ts';

describe('the simulation can fail', () => {
  it.each(MUTANTS)('catches a reconciler that $name, as a breach of $breaks', { timeout: 600_000 }, async (mutant) => {
    const simulate = await bundleSimulation(mutant);
    const breached = new Set<string | undefined>();
    for (let seed = 1; seed <= 1000 && !breached.has(mutant.breaks); seed++) {
      breached.add((await simulate(seed)).violation?.claim);
    }
    expect(breached).toContain(mutant.breaks);
  });

  it('has a mutant for every promise', () => {
    expect(MUTANTS.map(({ breaks }) => breaks)).toEqual(
      expect.arrayContaining(['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7', 'P8', 'P9', 'P10']),
    );
  });

  it('refuses a mutant whose text is no longer in the source', async () => {
    const stale = {
      name: 'stale',
      breaks: 'P1',
      file: 'reconciler/src/index.ts',
      from: 'no such text',
      to: '',
    } as const;
    await expect(bundleSimulation(stale)).rejects.toThrow(/is there 0 times/);
  });
});
