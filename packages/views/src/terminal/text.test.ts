import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { oneLine, padEnd, plainText, truncate, widthOf } from './text.ts';

describe('plainText', () => {
  it.each([
    ['colours and cursor moves', '\x1b[31mred\x1b[0m\x1b[2J\x9b1A', 'red'],
    ['a title and a link', '\x1b]0;title\x07a\x1b]8;;https://example.com\x1b\\b', 'ab'],
    ['a bell, a backspace and a bidirectional override', 'a\x07\bb\u202ec', 'abc'],
  ])('drops %s', (_, text, expected) => {
    expect(plainText(text)).toBe(expected);
  });

  it('keeps a carriage return from overwriting a line', () => {
    expect(plainText('failed\rpassed\r\n\tnext')).toBe('failed\npassed\n\tnext');
  });

  it('leaves no escape behind, however sequences are nested', () => {
    const pieces = fc.array(fc.constantFrom('\x1b', '[', ']', '\x07', '\x9b', '3', 'm', '\\', 'é'));
    fc.assert(
      fc.property(pieces, (parts) => ['\x1b', '\x9b', '\x07'].every((c) => !plainText(parts.join('')).includes(c))),
      { seed: 1 },
    );
  });
});

it('folds text into one line', () => {
  expect(oneLine(' first \r\n  second\tthird  fourth\n')).toBe('first second third  fourth');
});

describe('widths', () => {
  it('counts columns, not code units', () => {
    expect(['abc', '東京', 'e\u0301', '\x1b[1mab\x1b[22m'].map(widthOf)).toEqual([3, 4, 1, 2]);
    expect(padEnd('東京', 6)).toBe('東京  ');
  });

  it.each([
    ['sensor', 6, 'sensor'],
    ['sensor-status', 7, 'sensor…'],
    ['東京都庁', 6, '東京…'],
    ['👩‍🔬👩‍🔬👩‍🔬', 5, '👩‍🔬👩‍🔬…'],
    ['abc', 0, ''],
  ])('cuts %s to %i columns', (text, width, expected) => {
    expect(truncate(text, width)).toBe(expected);
  });
});
