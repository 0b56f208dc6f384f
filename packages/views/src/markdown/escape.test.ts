import { expect, it } from 'vitest';
import { codeBlock, escapeMarkdown, inlineCode, markdownTable } from './escape.ts';

it.each([
  ['plain words, 1.5 (or so)', 'plain words, 1.5 (or so)'],
  ['**bold** <img src=x> [a](b)', '\\*\\*bold\\*\\* \\<img src=x\\> \\[a\\](b)'],
  ['# one\n\n- two', '\\# one - two'],
  ['1. first', '1\\. first'],
  ['ask @acme/team about #12', 'ask @&#8203;acme/team about #&#8203;12'],
  ['https://example.com www.example.com', 'https\\://example.com www\\.example.com'],
  ['a | b &amp; $x$', 'a &#124; b \\&amp; \\$x\\$'],
])('keeps %j as text', (text, expected) => {
  expect(escapeMarkdown(text)).toBe(expected);
});

it('writes inline code that its text cannot end', () => {
  expect(['a', 'a`b', '`a``', 'a\n\nb', ''].map(inlineCode)).toEqual([
    '`a`',
    '``a`b``',
    '``` `a`` ```',
    '`a b`',
    '`""`',
  ]);
});

it('writes a fence that its text cannot close', () => {
  expect(codeBlock('```\n# out\n')).toBe('````text\n```\n# out\n````');
});

it('keeps a pipe inside its cell', () => {
  expect(markdownTable(['a'], [[inlineCode('x|y')]])).toBe('| a |\n| --- |\n| `x\\|y` |');
});
