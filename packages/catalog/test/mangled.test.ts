import { readFileSync } from 'node:fs';
import { loadCatalogFromFiles } from '@runyard/rules';
import { NOW } from '@runyard/testkit/examples';
import fc from 'fast-check';
import { expect, it } from 'vitest';

const WHOLE = readFileSync(new URL('fixtures/whole-catalog.yaml', import.meta.url), 'utf8');
const load = (text: string) =>
  loadCatalogFromFiles({ 'all.yaml': text, 'main.py': '', 'status.sql': 'SELECT 1' }, { now: NOW });

const VALUES = [
  '',
  'null',
  'x',
  '""',
  '0',
  '-1',
  '1e99',
  'true',
  '[]',
  '[[]]',
  '{}',
  '[{}]',
  '{ a: { b: c } }',
  'constructor',
  '{ __proto__: x }',
  '"${{"',
  '"${{ vars.no }}"',
  '"${{ run.time + 99999d }}"',
  '"${{ inputs.no.table }}"',
  '../..',
  '"\\0"',
];
const edit = fc.tuple(
  fc.nat(),
  fc.oneof(
    fc.constantFrom(...VALUES).map((value) => (line: string) => line.replace(/(: |- ).*/, (_, lead) => lead + value)),
    fc.constantFrom(
      () => '',
      (line: string) => line.slice(2),
      (line: string) => `${line}\n${line}`,
      (line: string) => line.replace(/\w:/, ':'),
      (line: string) => line.slice(0, -3),
    ),
  ),
);

it('has no error in the catalog that is mangled below', () => {
  expect(load(WHOLE).diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
});

it('answers any mangled catalog with diagnostics inside the file, or with a resolved catalog', () => {
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const lines = WHOLE.split('\n');
      for (const [at, change] of edits) lines[at % lines.length] = change(lines[at % lines.length]);
      const text = lines.join('\n');
      const loaded = load(text);
      for (const { line, column, message } of loaded.diagnostics) {
        expect(column, text).toBeLessThanOrEqual(text.split('\n')[line - 1].length + 2);
        expect(message, text).not.toMatch(/undefined|NaN|\[object|unknown:/);
      }
      if (loaded.diagnostics.some(({ severity }) => severity === 'error')) return;
      // A stand-in for a missing field must never get out.
      for (const name of loaded.environments) {
        const { jobs, applications, ...rest } = loaded.resolve(name);
        expect(JSON.stringify([rest, ...jobs.values(), ...applications.values()]), text).not.toContain('unknown');
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
