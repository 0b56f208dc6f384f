import { loadCatalogFromFiles } from '@runyard/rules';
import { filesOf, inOneLine, NOW } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';

const CLEAN = `kind: Job
name: report
application: etl
description: |
  Température à Zürich,
  東京 🌡
spark:
  entryPoint: main.py
  size: small
  args: [--site, Zürich]
`;

function load(content: string | Uint8Array, name = 'job.yaml') {
  const { 'job.yaml': _, ...others } = filesOf({});
  return loadCatalogFromFiles({ ...others, [name]: content }, { now: NOW });
}

function jobIn(content: string | Uint8Array, name?: string) {
  return { ...load(content, name).resolve('prod').jobs.get('report')!, source: undefined };
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer);

describe('a file gives the same job as a clean one', () => {
  it.each<[string, string | Uint8Array, string?]>([
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16, as PowerShell writes it', utf16(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
    ['in big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
    ['in UTF-16 without a mark', utf16(CLEAN)],
    ['in UTF-32', utf32(`\ufeff${CLEAN}`)],
    ['in big-endian UTF-32 without a mark', utf32(CLEAN).swap32()],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with no last line end', CLEAN.trimEnd()],
    ['joined from files with marks', `\ufeff# one\n\ufeff---\n${CLEAN}\x1a`],
    ['between empty documents', `%YAML 1.2\n---\n# nothing\n---\n${CLEAN}...\n---\n`],
    ['named .YML', CLEAN, 'Reports/../JOB.YML'],
    [
      'with a bracket closed under its key',
      CLEAN.replace('[--site, Zürich]', '[\n    --site,\n    Zürich, # where\n  ]'),
    ],
    ['with tabs after colons', CLEAN.replace('name: ', 'name:\t')],
    [
      'as JSON',
      JSON.stringify(
        {
          kind: 'Job',
          name: 'report',
          application: 'etl',
          description: 'Température à Zürich,\n東京 🌡\n',
          spark: { entryPoint: 'main.py', size: 'small', args: ['--site', 'Zürich'] },
        },
        null,
        '\t',
      ),
    ],
  ])('%s', (_, content, name) => {
    expect(jobIn(content, name)).toEqual(jobIn(CLEAN));
  });
});

describe('unquoted text is kept as typed', () => {
  it.each(['012345678901', '012345671234'])('the account %s', (account) => {
    const files = filesOf({});
    const catalog = String(files['catalog.yaml']).replace('"111122223333"', account).replace('111122223333', account);
    expect(loadCatalogFromFiles({ ...files, 'catalog.yaml': catalog }).resolve('prod').environment).toHaveProperty(
      'account',
      account,
    );
  });

  it('versions, dates, countries and the rest', () => {
    const typed = [
      '1.10',
      '2026-12-01',
      'no',
      'on',
      'True',
      '007',
      '0x1F',
      '1e3',
      '1_000',
      '12:30',
      '.inf',
      'null',
      '12345678901234567890',
    ];
    expect(jobIn(CLEAN.replace('--site, Zürich', typed.join(', '))).program).toHaveProperty('args', typed);
  });
});

it("merges anchors under a map's own keys, wherever and however often `<<` stands", () => {
  const { program } = jobIn(`${CLEAN}  env: &one { A: one, B: one }
  conf: &two { B: two, C: two }
environments:
  prod:
    spark:
      env:
        A: own
        <<: *one
        <<: [*two]
        C: own
`);
  expect(program).toHaveProperty('env', { A: 'own', B: 'one', C: 'own' });
});

it('names the cause of each slip, at its place', async () => {
  const slips = [
    'schedule: */2 * * * *',
    'schedule: * * * * *',
    'schedule: @daily',
    'owner: @acme/team',
    'schedule: { cron: 0 1,8 * * * }',
    'tags: { day: ${{ run.date }} }',
    '  files: [a, ${{ vars.x }}]',
    'tags: { day: {{ ds }} }',
    'owner: {{ team }}',
    'tags: { a:b }',
    'tags:\n\tteam: x',
    'tags:\n\u00a0\u00a0team: x',
    'retries:\u00a02\nowner: me',
    'retries:2\nowner: me',
    'retries 2\nowner: me',
    'owner: Team: data',
    'owner: "me\nretries: 2',
    "owner: 'it's me'",
    '  files: [a, b\nowner: me',
    '  files: ["C:\\data"]',
    ' retries: 2',
    'owner: !Ref Team',
    'owner: *team',
    'owner: a\x07',
    '<<<<<<< HEAD\nretries: 1\n=======\nretries: 2\n>>>>>>> main',
    '```',
    'tags:\n  day: ${{ run.date – 1d }}',
    'suspend: no',
    'timeout: 30',
    '  files: a.txt',
    '  files:\n    - #1',
    'outputs:\n  o:\n    table: a.b\n    columns: { price: decimal(10,2) }',
  ];
  const report = slips.map(
    (slip) =>
      `${slip.replace('\x07', '^G')}\n=> ${load(`${CLEAN}${slip}\n`).diagnostics.map(inOneLine).join('\n=> ')}\n`,
  );
  await expect(report.join('\n')).toMatchFileSnapshot('golden/yaml-slips.txt');
});

it('refuses a legacy code page at the first character that it would have to guess', () => {
  expect(load(Buffer.from(CLEAN, 'latin1')).diagnostics).toMatchObject([{ rule: 'file-encoding', line: 5, column: 7 }]);
});

describe('past a limit, a file is refused', () => {
  const doubling = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n');
  const deepening = Array.from({ length: 50 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}]`).join('\n');

  it.each([
    ['size', `${CLEAN}#${'x'.repeat(4 * 1024 * 1024)}`, 'larger than the limit of 4 MiB'],
    ['documents', '---\na\n'.repeat(20_001), 'limit of 20000 documents'],
    ['nesting', `a: ${'['.repeat(100_000)}`, 'limit of 40 levels'],
    ['nesting through aliases', `a0: &a0 x\n${deepening}`, 'limit of 40 levels'],
    ['alias expansion', `a0: &a0 x\n${doubling}`, 'expand to more than the limit of 4 MiB'],
    ['aliases of a long text', `a: &a ${'x'.repeat(100_000)}\nb: [${'*a, '.repeat(50)}]`, 'expand to more than'],
    ['an alias inside its own anchor', 'a: &a [*a]', 'no anchor "&a" is complete'],
  ])('%s', (_, content, message) => {
    expect(load(content).diagnostics.map(inOneLine)).toEqual([expect.stringContaining(message)]);
  });
});

it('shows no more than 1,000 errors of one file, and says so', () => {
  const { diagnostics } = load('---\na\n'.repeat(1500));
  expect([diagnostics.length, diagnostics.at(-1)?.message]).toEqual([
    1001,
    expect.stringContaining('the rest are not shown'),
  ]);
});
