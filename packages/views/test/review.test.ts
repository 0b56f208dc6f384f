import { fileURLToPath } from 'node:url';
import { pythonOf } from '@runyard/emr';
import { compareRevisions, snapshotOf } from '@runyard/review';
import { loadCatalog } from '@runyard/rules';
import { REPOSITORY_ROOT } from '@runyard/testkit';
import { beforeAll, describe, expect, it } from 'vitest';
import { terminalStyle } from '../src/console.ts';
import { renderReview, reviewMarkdown } from '../src/index.ts';

const NOW = '2026-12-21T00:00:00.000Z';
const base = { ref: 'main', commit: '1a2b3c4d'.repeat(5), catalog: 'valid' };

async function revisionIn(folder) {
  const loaded = loadCatalog(fileURLToPath(new URL(`fixtures/review/${folder}`, import.meta.url)), { now: NOW });
  const tools = { root: loaded.root, pythonFolder: `${REPOSITORY_ROOT}python`, pythonOf };
  const entries = loaded.environments.map(async (name) => [name, await snapshotOf(loaded.resolve(name), tools)]);
  return new Map(await Promise.all(entries));
}

let environments;
let prod;
beforeAll(async () => {
  environments = compareRevisions(await revisionIn('before'), await revisionIn('after'), NOW);
  [prod] = environments;
});

describe('a plan with every kind of change', () => {
  it('reads in a terminal as in the golden file', async () => {
    const text = renderReview({ base, environments: [prod] }, terminalStyle());
    await expect(`${text}\n`).toMatchFileSnapshot('golden/review.txt');
  });

  it('reads in Markdown as in the golden file', async () => {
    const markdown = reviewMarkdown({ base, environments: [prod] }, { maxBytes: 65_000 });
    await expect(`${markdown}\n`).toMatchFileSnapshot('golden/review.md');
  });

  it('has the JSON of the golden file', async () => {
    await expect(`${JSON.stringify(prod, null, 2)}\n`).toMatchFileSnapshot('golden/review.json');
  });
});

it('lists the changes that environments share once', () => {
  const text = renderReview({ base, environments: [prod, { ...prod, environment: 'staging' }] }, terminalStyle());
  expect(text).toContain('staging: the same as prod');
  expect(text.match(/REMOVED/g)).toHaveLength(1);
});

describe('a plan too long for a comment', () => {
  const copies = (job, count) => Array.from({ length: count }, (_, at) => ({ ...job, name: `${job.name}-東京-${at}` }));
  const shortened = (jobs, maxBytes = 65_000) =>
    reviewMarkdown(
      { base, environments: [{ ...prod, jobs }] },
      { maxBytes, fullPlanUrl: 'https://github.example/run' },
    );

  it('keeps its totals, its deletions and what breaks, and links to the whole', () => {
    const markdown = shortened([...copies(prod.jobs[1], 10_000), ...copies(prod.jobs[0], 300)]);
    expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(65_000);
    expect(markdown).toContain('**301 to remove**');
    expect(markdown.match(/^- job /gm)).toHaveLength(300);
    expect(markdown).toContain('BREAKING: coupon');
    expect(markdown).toMatch(/… and [\d,]+ more/);
    expect(markdown).toContain('[workflow run](https://github.example/run)');
  });

  it('fits any limit that holds its totals, with every fence closed', () => {
    for (let maxBytes = 2000; maxBytes < 9000; maxBytes += 250) {
      const markdown = shortened([...prod.jobs, ...copies(prod.jobs[0], 100)], maxBytes);
      expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(maxBytes);
      expect(markdown.match(/^`{3,}diff$/gm).length).toBe(markdown.match(/^`{3,}$/gm).length);
    }
  });
});
