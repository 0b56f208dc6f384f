import { asFolder, expandForRun, type OutsideInput } from '@runyard/catalog';
import { waiting } from '../jobs/waiting.ts';
import { inParallel } from '../parallel.ts';
import type { InputResolver } from './resolver.ts';

/** Data that no job of the catalog writes. A run waits for its `waitFor` file, if it has one, and pins nothing. */
export const outsideInput: InputResolver<OutsideInput, string[], ReadonlySet<string>> = {
  isAwaited: ({ waitFor }) => waitFor !== undefined,
  comesUnseen: true,
  signs: () => null,

  need({ location, waitFor }, { job, runTime }) {
    if (waitFor === undefined || location === undefined) return [];
    const folder = asFolder(expandForRun(location, job, runTime)).replace(/^s3[an]:/, 's3:');
    return [folder + expandForRun(waitFor, job, runTime)];
  },

  sizeOf: () => 1,

  async observe(needs, { store }) {
    const found = await inParallel(new Set(needs.flat()), async (file) => ((await store.head(file)) ? [file] : []));
    return new Set(found.flat());
  },

  waits: (files, found) =>
    files.filter((file) => !found.has(file)).map((file) => waiting(`${file} does not exist yet`, true)),

  pins: () => [],
};
