import type { Declaration } from '../frame/declaration.ts';

export const init = {
  name: 'init',
  group: 'Write',
  summary: 'Write a working catalog and its workflows here',
  description:
    'Writes an example catalog, the schemas for your editor, and GitHub workflows with the copy of Runyard that they ' +
    'run. It never overwrites a file, and adds no example to a catalog folder that has files in it.',
  examples: [
    ['init', 'Start in the root of a repository'],
    ['init --catalog data/jobs', 'Keep the catalog somewhere else'],
  ],
  json: '{ files: [{ path, outcome: "written" | "unchanged" | "kept" }], warnings: [text] }',
} as const satisfies Declaration;
