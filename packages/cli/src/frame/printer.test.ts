import { describe, expect, it } from 'vitest';
import { Printer } from './printer.ts';

function anOutput({ isTTY = false, env = {}, json = false } = {}) {
  const written: string[] = [];
  const stream = { isTTY, rows: 5, write: (text: string) => written.push(text) };
  return { output: new Printer({ json, stdout: stream, stderr: stream, env }), written };
}

/** What a terminal shows after the only cursor movement that Output uses. */
function screenAfter(written: string[]) {
  const rows: string[] = [];
  const text = written.join('').replaceAll('\x1b', '^');
  for (const [, up, row] of text.matchAll(/\r\^\[(\d+)A\^\[J|(?:\^\[\?7l)?([^^\n]*)(?:\^\[\?7h)?\n/g)) {
    if (up) rows.length -= Number(up);
    else rows.push(row ?? '');
  }
  return rows;
}

describe('live lines', () => {
  it('stay below the lines that last, fit the screen, and leave nothing behind', () => {
    const { output, written } = anOutput({ isTTY: true });
    output.live(['a', 'b', 'c', 'd']);
    output.progress('first');
    expect(screenAfter(written)).toEqual(['first', 'a', 'b', 'c']);
    output.live(['b']);
    output.write('result\n');
    output.live([]);
    expect(screenAfter(written)).toEqual(['first', 'result']);
  });

  it('are not redrawn while they say the same', () => {
    const { output, written } = anOutput({ isTTY: true });
    output.live(['a']);
    output.live(['a']);
    expect(written).toHaveLength(1);
  });

  it.each([{ isTTY: false }, { isTTY: true, env: { CI: 'true' } }, { isTTY: true, env: { TERM: 'dumb' } }])(
    'stay out of a log: %j',
    (options) => {
      const { output, written } = anOutput(options);
      output.live(['a']);
      output.progress('first');
      expect(written).toEqual(['first\n']);
    },
  );
});

it('writes JSON that means the same and holds no workflow command', () => {
  const { output, written } = anOutput({ json: true, env: { GITHUB_ACTIONS: 'true' } });
  const data = { message: '##[error]x\n::error::y' };
  output.result(data, () => 'unused');
  expect(JSON.parse(written.join(''))).toEqual(data);
  expect(written.join('')).not.toMatch(/##\[|^\s*::/m);
});
