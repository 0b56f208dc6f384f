import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadCatalog } from '@runyard/rules';
import { REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { commandReachedBy } from './command-line.ts';

const FENCED = /^ *```(\w*).*\n([^]*?)^ *```/gm;

const pages = readdirSync(join(REPOSITORY_ROOT, 'docs'), { recursive: true })
  .map((name) => `docs/${String(name)}`)
  .filter((page) => page.endsWith('.md'))
  .concat('README.md');

const read = (page: string) => readFileSync(join(REPOSITORY_ROOT, page), 'utf8');

/** As GitHub makes them from the headings. */
function anchorsIn(markdown: string) {
  return [...markdown.replace(FENCED, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function linksIn(page: string, markdown = read(page)) {
  return [...markdown.replace(FENCED, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

function brokenLinksIn(page: string, markdown?: string) {
  return linksIn(page, markdown).filter(
    ({ target, anchor }) =>
      !existsSync(join(REPOSITORY_ROOT, target)) || (anchor && !anchorsIn(read(target)).includes(anchor)),
  );
}

const example = loadCatalog(join(REPOSITORY_ROOT, 'jobs')).resolve('local');
const exampleNames = [...example.jobs.values()].flatMap(({ name, outputs }) => [
  name,
  ...outputs.map(({ table }) => table),
]);

async function wrongCommandsIn(markdown: string) {
  const lines = [...markdown.matchAll(FENCED)]
    .filter(([, language]) => language === 'sh' || language === 'console')
    .flatMap(([, , block]) => [...block.replaceAll('\\\n', '').matchAll(/(?:^ *|^\$ |\| |&& )runyard (.*)/gm)])
    .map(([, line]) => line);
  const wrong = [];
  for (const line of lines) {
    const command = await commandReachedBy(line).catch(() => undefined);
    // A reader tries these on the example, so their job or table has to be one of its own.
    const subject = command && /^ ([a-z][\w.-]*)/.exec(line.slice(command.length))?.[1];
    const isMadeUp = subject && !['import', 'render application'].includes(command) && !exampleNames.includes(subject);
    if (!command || isMadeUp) wrong.push(line);
  }
  return wrong;
}

describe.each(pages)('%s', (page) => {
  it('links to files and headings that exist', () => {
    expect(brokenLinksIn(page)).toEqual([]);
  });

  it('has commands that Runyard takes', async () => {
    expect(await wrongCommandsIn(read(page))).toEqual([]);
  });
});

it('leads from the README to every page', () => {
  const linked = linksIn('README.md').map(({ target }) => target);
  expect(pages.filter((page) => !linked.includes(page))).toEqual(['README.md']);
});

it('would notice a wrong link or command', async () => {
  const links = '[a](gone.md) [b](ledger.md#gone) [c](ledger.md#the-lease) [d](https://example.com)';
  expect(brokenLinksIn('docs/concepts.md', links)).toEqual([
    { target: 'docs/gone.md' },
    { target: 'docs/ledger.md', anchor: 'gone' },
  ]);

  const wrong = ['deploy', 'run readings --fast', 'backfill readings', 'run no-such-job'];
  const lines = [...wrong, 'run readings # fine'].map((line) => `runyard ${line}\n`);
  expect(await wrongCommandsIn(`\`\`\`sh\n${lines.join('')}\`\`\``)).toEqual(wrong);
});
