import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Diagnostic } from '@runyard/catalog';
import { loadCatalogFromFiles } from '@runyard/rules';
import { filesOf, inOneLine, NOW } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';

// A block of YAML in the manual is whole definitions or, without `kind`, some fields of a Job. A word after ```yaml
// says otherwise: `application` or `catalog` for their fields, `invalid` for what must fail, `other` for what is not ours.

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${String(name)}`),
]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, blocks: blocksIn(readFileSync(join(ROOT, page), 'utf8')) }))
  .filter(({ blocks }) => blocks.length > 0);

function blocksIn(markdown: string) {
  return [...markdown.matchAll(/^( *)```ya?ml *(\w*)\n(.*?)^\1```/gms)]
    .map(({ 1: indent, 2: word, 3: body, index }) => ({
      line: markdown.slice(0, index).split('\n').length,
      word,
      text: body.replaceAll(new RegExp(`^${indent}`, 'gm'), ''),
    }))
    .filter(({ word }) => word !== 'other');
}

/** An example may lean on what the reader's own catalog would have: scripts, an application, vars and producers. */
const OUT_OF_SIGHT = ['missing-file', 'unknown-application', 'unknown-table', 'unknown-var', 'unknown-environment'];

function problemsIn({ word, text }: { word: string; text: string }): Diagnostic[] {
  let files = filesOf({});
  const isWhole = /^kind:/m.test(text);
  if (isWhole) {
    for (const kind of ['Catalog', 'Application', 'Job']) {
      if (text.includes(`kind: ${kind}`)) delete files[`${kind.toLowerCase()}.yaml`];
    }
    files['example.yaml'] = text;
  } else {
    // Filling a fragment in rewrites it, which could mend its syntax, so it is also read as it stands.
    files = {
      ...filesOf({ [word === 'application' || word === 'catalog' ? word : 'job']: text }),
      'fragment.yaml': text,
    };
  }
  // A fragment need not show how its outputs are passed on.
  const excused = isWhole
    ? OUT_OF_SIGHT
    : [...OUT_OF_SIGHT, 'unknown-kind', 'unused-output', 'unknown-reference', 'invalid-trigger'];
  return loadCatalogFromFiles(files, { now: NOW }).diagnostics.filter(
    ({ rule, severity }) =>
      severity === 'error' && (word === 'invalid' || !excused.includes(rule)) && !(rule === 'unknown-kind' && !isWhole),
  );
}

describe.each(pages)('$page', ({ blocks }) => {
  it.each(blocks)('has the example that it means at line $line', (block) => {
    const problems = problemsIn(block).map(inOneLine);
    if (block.word === 'invalid') expect(problems).not.toEqual([]);
    else expect(problems).toEqual([]);
  });
});

it('would notice a wrong example, whole or in part', () => {
  const markdown =
    '```yaml\nretires: 1\n```\n\n- In a list:\n\n  ```yaml\n  kind: Job\n  name: a\n  ```\n\n```yaml catalog\nvars: [a]\n```';
  expect(blocksIn(markdown).map((block) => problemsIn(block)[0]?.rule)).toEqual([
    'unknown-field',
    'missing-field',
    'invalid-value',
  ]);
});
