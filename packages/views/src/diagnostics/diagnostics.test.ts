import { describe, expect, it } from 'vitest';
import { terminalStyle } from '../terminal/style.ts';
import { annotationsFor } from './annotations.ts';
import { diagnosticsMarkdown } from './markdown.ts';
import { renderDiagnostics } from './terminal.ts';

const aDiagnostic = (changes = {}) => ({
  file: 'jobs/a.yaml',
  line: 4,
  column: 14,
  severity: 'error',
  rule: 'unknown-application',
  message: 'no application is named "elt".',
  sourceLine: 'application: elt',
  ...changes,
});
const linesOf = (changes) => renderDiagnostics([aDiagnostic(changes)], terminalStyle({ width: 50 })).split('\n');
const many = (count, changes) => Array.from({ length: count }, (_, at) => aDiagnostic({ line: at + 1, ...changes }));

describe('in a terminal', () => {
  it('gives the place, the message and the rule, then the line with a caret', () => {
    expect(linesOf({})).toEqual([
      'jobs/a.yaml:4:14: error: no application is named "elt". [unknown-application]',
      '  4 | application: elt',
      '    |              ^',
    ]);
  });

  it('keeps the caret under its character after wide ones, tabs and control sequences', () => {
    expect(linesOf({ sourceLine: '\t東京\x1b[2J: x', column: 10 }).slice(1)).toEqual([
      '  4 | →東京: x',
      '    |        ^',
    ]);
  });

  it('shows the part of a long line that holds the column', () => {
    const [, text, caret] = linesOf({ sourceLine: `${'a'.repeat(200)}X${'b'.repeat(200)}`, column: 201 });
    expect(text).toMatch(/^ {2}4 \| …a+Xb+…$/);
    expect([text.length, caret.indexOf('^')]).toEqual([50, text.indexOf('X')]);
  });

  it('is one line where there is no source to show', () => {
    expect(linesOf({ sourceLine: undefined, message: 'two\nlines' })).toEqual([
      'jobs/a.yaml:4:14: error: two lines [unknown-application]',
    ]);
  });
});

it('fits Markdown into its limit, errors first, and counts what it leaves out', () => {
  const markdown = diagnosticsMarkdown([...many(50, { severity: 'warning' }), aDiagnostic()], 1000);
  expect(markdown).toMatch(/^### Runyard: the catalog has 1 error, 50 warnings\n\n```text\n\S+ error: /);
  expect(markdown).toContain(`${51 - markdown.match(/```text/g).length} more problems did not fit`);
  expect(markdown.length).toBeLessThanOrEqual(1000);
});

it('annotates ten lines of each level, those in changed files first', () => {
  const diagnostics = [...many(12), aDiagnostic({ file: 'jobs/z.yaml' }), ...many(11, { severity: 'hint' })];
  const commands = annotationsFor(diagnostics, new Set(['jobs/z.yaml']));
  expect(commands[0]).toBe(
    '::error file=jobs/z.yaml,line=4,col=14,title=unknown-application::no application is named "elt".',
  );
  expect(commands.map((command) => command.split(' ')[0])).toEqual([
    ...Array(10).fill('::error'),
    ...Array(10).fill('::notice'),
  ]);
});
