import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, it, onTestFinished } from 'vitest';
import { noFolderCircles } from '../src/no-folder-circles.js';

const CONFIG: Linter.Config = {
  files: ['**/*.ts'],
  ignores: ['**/*.test.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { runyard: { rules: { 'no-folder-circles': noFolderCircles } } },
  rules: { 'runyard/no-folder-circles': 'error' },
};

/** Writes the files below a package's `src`, and lints them. */
function problemsIn(files: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), 'runyard-circles-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const pathOf = (file: string) => join(root, 'src', file);
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(pathOf(file)), { recursive: true });
    writeFileSync(pathOf(file), text);
  }
  return Object.entries(files)
    .filter(([file]) => !file.endsWith('.test.ts'))
    .flatMap(([file, text]) =>
      new Linter({ cwd: root })
        .verify(text, CONFIG, pathOf(file))
        .map(({ line, message }) => `${file}:${line}: ${message}`),
    );
}

const circlesIn = (files: Record<string, string>) =>
  problemsIn(files).map((problem) => /circle: (.*?)\. The/.exec(problem)?.[1] ?? problem);

describe('refuses', () => {
  it('two folders that import each other, though no two files do, at each import', () => {
    expect(
      problemsIn({
        'stages/start.ts': "import 'node:fs';\nimport '../tables/pin.ts';",
        'stages/steps.ts': '',
        'tables/pin.ts': '',
        'tables/publish.ts': "import '../stages/steps.ts';",
      }),
    ).toEqual([
      'stages/start.ts:2: Folders import one way, and this closes a circle: stages/ → tables/ → stages/. The way back starts in tables/publish.ts.',
      'tables/publish.ts:1: Folders import one way, and this closes a circle: tables/ → stages/ → tables/. The way back starts in stages/start.ts.',
    ]);
  });

  it.each([
    "import type { A } from '../a/a.ts';",
    "export * from '../a/a.ts';",
    "export type { A } from '../a/a.ts';",
    "type A = import('../a/a.ts').A;",
    "await import('../a/a.ts');",
  ])('a circle closed by %s', (line) => {
    expect(circlesIn({ 'a/a.ts': "import '../b/b.ts';", 'b/b.ts': line })).toEqual(['a/ → b/ → a/', 'b/ → a/ → b/']);
  });

  it('a circle below the top', () => {
    expect(
      circlesIn({
        'tables/files/kind.ts': "import '../iceberg/kind.ts';",
        'tables/iceberg/kind.ts': "import '../files/kind.ts';",
      }),
    ).toContain('files/ → iceberg/ → files/');
  });

  it('a circle of three, through subfolders', () => {
    expect(
      circlesIn({
        'a/deep/a.ts': "import '../../b/b.ts';",
        'b/b.ts': "import '../c/deep/c.ts';",
        'c/deep/c.ts': '',
        'c/c.ts': "import '../a/deep/a.ts';",
      }),
    ).toContain('a/ → b/ → c/ → a/');
  });

  it('a circle through the files beside a folder', () => {
    expect(
      circlesIn({
        'index.ts': "import './a/a.ts';",
        'a/a.ts': "import '../common.ts';",
        'common.ts': "import './index.ts';",
      }),
    ).toContain('a/ → common.ts → index.ts → a/');
  });
});

it.each<[string, Record<string, string>]>([
  [
    'an index above folders that share a file beside it',
    {
      'index.ts': "import './a/a.ts';\nimport './b/b.ts';",
      'a/a.ts': "import '../b/b.ts';\nimport '../errors.ts';",
      'b/b.ts': "import '../errors.ts';",
      'errors.ts': '',
    },
  ],
  ['two files of one folder that import each other', { 'a/x.ts': "import './y.ts';", 'a/y.ts': "import './x.ts';" }],
  [
    'a test that imports against the arrow',
    { 'a/a.ts': "import '../b/b.ts';", 'b/b.ts': '', 'b/b.test.ts': "import '../a/a.ts';" },
  ],
])('lets through %s', (_, files) => {
  expect(problemsIn(files)).toEqual([]);
});
