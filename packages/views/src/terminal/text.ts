import { plainText } from '@runyard/core';
import measure from 'fast-string-truncated-width';

export { plainText };

const PRINTABLE_ASCII = /^[ -~]*$/;

/** Like `plainText`, with each run of white space that holds a line break or a tab turned into one space. */
export function oneLine(text: string): string {
  return plainText(text)
    .replace(/\s+/g, (space) => (/[\n\t]/.test(space) ? ' ' : space))
    .trim();
}

/** The columns that one line takes up. Colours take none, and an ideograph two. */
export function widthOf(text: string): number {
  return PRINTABLE_ASCII.test(text) ? text.length : measure(text).width;
}

/** Cuts an uncoloured line to a width, with `…` for what is missing, and never inside a character. */
export function truncate(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = '';
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if (widthOf(kept + segment) >= width) break;
    kept += segment;
  }
  return width > 0 ? `${kept}…` : '';
}

export function padEnd(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}
