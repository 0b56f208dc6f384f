import { padEnd, plainText, widthOf } from './text.ts';

const GAP = '  ';

/** Breaks users' text at its spaces. A word that is too long, such as a path, stays whole so that it can be copied. */
export function wrap(text: string, width: number): string[] {
  return plainText(text)
    .split('\n')
    .flatMap((paragraph) => {
      const lines: string[] = [];
      // A quoted command counts as one word.
      for (const word of paragraph.match(/(?:`runyard [^`]*`|[^ ])+/g) ?? ['']) {
        const last = lines.at(-1);
        if (last !== undefined && widthOf(last) + 1 + widthOf(word) <= width)
          lines[lines.length - 1] = `${last} ${word}`;
        else lines.push(word);
      }
      return lines;
    });
}

export function indent(lines: readonly string[], by = 2): string[] {
  return lines.map((line) => (line === '' ? '' : ' '.repeat(by) + line));
}

/** Lines beside a label that takes up `width` columns. */
export function labelled(label: string, lines: readonly string[], width: number): string[] {
  return [...lines.slice(0, 1).map((line) => padEnd(label, width) + line), ...indent(lines.slice(1), width)];
}

/** Lines up cells, which may be coloured, in columns. */
export function columns(
  rows: readonly string[][],
  isRightAligned: (column: number) => boolean = () => false,
): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, widthOf(cell))));
  const fit = (cell: string, at: number): string =>
    isRightAligned(at) ? ' '.repeat((widths[at] ?? 0) - widthOf(cell)) + cell : padEnd(cell, widths[at] ?? 0);
  return rows.map((row) => row.map(fit).join(GAP).trimEnd());
}

/** Blocks of lines with an empty line between them. Empty blocks are left out. */
export function blocks(...all: readonly string[][]): string {
  return all
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
