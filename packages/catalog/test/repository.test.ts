import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { loadCatalog } from '@runyard/rules';
import { filesOf, loadExample } from '@runyard/testkit/examples';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { Example } from '../src/loading/rule.ts';

const OTHER_JOB = 'kind: Job\nname: other\napplication: etl\nspark: { entryPoint: s3://acme-code/a.py, size: small }\n';

/** Loads an example from `repo/data/jobs` on disk, beside a folder `private` that is outside the repository. */
function onDisk(example: Example, links: Record<string, string> = {}) {
  const top = mkdtempSync(join(tmpdir(), 'runyard-catalog-'));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const folder = join(top, 'repo/data/jobs');
  const around = { '../../.git/config': '', '../../../private/key.txt': '', '../../../private/job.yaml': OTHER_JOB };
  const prepare = (path: string) => (mkdirSync(dirname(join(folder, path)), { recursive: true }), join(folder, path));
  for (const [path, content] of Object.entries({ ...around, ...filesOf(example) }))
    writeFileSync(prepare(path), content);
  for (const [path, target] of Object.entries(links)) symlinkSync(join(folder, target), prepare(path));
  const loaded = loadCatalog(folder);
  return { ...loaded, problems: loaded.diagnostics.map(({ file, rule }) => `${basename(file)} ${rule}`) };
}

describe('code', () => {
  it('may come from anywhere in the repository, also through a link', () => {
    const example = { job: 'spark: { files: [../../lib/a.txt, b.txt] }', files: { '../../lib/a.txt': '' } };
    const { problems, root } = onDisk(example, { 'b.txt': '../../lib/a.txt' });
    expect([problems, basename(root)]).toEqual([[], 'repo']);
  });

  it.each<[string, string, Record<string, string>]>([
    ['a path', 'files: [../../../private/key.txt]', {}],
    ['a path into .git', 'files: [../../.git/config]', {}],
    ['a link', 'files: [key.txt]', { 'key.txt': '../../../private/key.txt' }],
    ['a link into .git', 'files: [config]', { config: '../../.git/config' }],
    ['a linked folder on the way', 'requirements: ../lib/key.txt', { '../lib': '../../../private' }],
    ['a link inside a shipped folder', 'pyFiles: [../lib]', { '../lib/deep/key.py': '../../../private/key.txt' }],
  ])('may not leave it by %s', (_, field, links) => {
    expect(onDisk({ job: `spark: { ${field} }` }, links).problems).toEqual(['job.yaml outside-repository']);
  });

  it('needs the exact letter case of its folders too', () => {
    const { diagnostics } = onDisk({ job: 'spark: { files: [Lib/a.txt#a] }', files: { 'lib/a.txt': '' } });
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining('Letter case counts. Did you mean "lib"?'),
    ]);
  });
});

describe('definitions', () => {
  it('are read once through links inside the repository, even links that loop', () => {
    const loaded = onDisk(
      { files: { '../more/other.yaml': OTHER_JOB } },
      { more: '../more', again: '.', 'a.yaml': 'job.yaml' },
    );
    expect([...loaded.resolve('local').jobs.keys()].sort()).toEqual(['other', 'report']);
  });

  it('are not read from outside it, and none goes missing in silence', () => {
    const links = { 'a.yaml': '../../../private/job.yaml', 'b.yaml': 'gone.yaml', more: '../../../private' };
    expect(onDisk({}, links).problems).toEqual([
      'a.yaml outside-repository',
      'b.yaml missing-file',
      'more outside-repository',
    ]);
  });

  it('are found in a folder that is named through a link', () => {
    const { root } = onDisk({});
    const link = join(root, '../private/jobs');
    symlinkSync(join(root, 'data/jobs'), link);
    expect(loadCatalog(link).resolve('local').jobs.size).toBe(1);
  });

  it('are not looked for in hidden files and folders', () => {
    const files = { '._job.yaml': '\0\x05', '.venv/x.yaml': 'a: 1', 'node_modules/x.yml': 'a: 1' };
    expect(loadExample({ files }).diagnostics).toEqual([]);
  });
});

describe('a YAML file that a job ships is no definition', () => {
  it.each<[string, Example]>([
    [
      'even if it looks like one',
      { job: 'spark: { files: [k8s.yaml#job.yaml] }', files: { 'k8s.yaml': 'kind: Job\nspec: {}' } },
    ],
    ['even if it does not parse', { job: 'spark: { files: [t.yaml] }', files: { 't.yaml': 'a: {{ b }}\n\tc' } }],
    [
      'in a shipped folder',
      { job: 'spark: { pyFiles: [lib] }', files: { 'lib/conf/log.yml': 'level: 1', 'lib/a.py': '' } },
    ],
    [
      'in one environment only',
      { job: 'environments: { prod: { spark: { files: [p.yaml] } } }', files: { 'p.yaml': 'a: 1' } },
    ],
    ['through the defaults', { catalog: 'defaults: { spark: { files: [p.yaml] } }', files: { 'p.yaml': 'a: 1' } }],
    [
      'under a name with an expression',
      {
        job: 'spark: { files: ["conf/${{ environment }}.yaml"] }',
        files: { 'conf/local.yaml': 'a: 1', 'conf/prod.yaml': 'a: 2' },
      },
    ],
  ])('%s', (_, example) => {
    expect(loadExample(example).diagnostics).toEqual([]);
  });

  it('but a definition in a shipped folder stays one, also with a slip in it', () => {
    const job = 'spark: { pyFiles: [.] }';
    expect(loadExample({ job, files: { 'other.yaml': OTHER_JOB } }).resolve('prod').jobs.size).toBe(2);
    expect(loadExample({ job, files: { 'other.yaml': `${OTHER_JOB}\tx` } }).diagnostics).toMatchObject([
      { rule: 'yaml-syntax' },
    ]);
  });
});
