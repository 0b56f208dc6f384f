/* eslint-disable no-control-regex -- matching control characters is this file's job */
import measure from 'fast-string-truncated-width';

const CONTROL_SEQUENCE = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]/g;
/** Titles, links and clipboard writes. One that is never closed loses only its opener, below. */
const CONTROL_STRING = /\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)/g;
/** Includes the bidirectional overrides, which make text read as something that it is not. */
const CONTROL_CHARACTER = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Users' text with nothing left that a terminal would obey. Line feeds and tabs stay. */
export function plainText(text: string): string {
  return text
    .replace(CONTROL_STRING, '')
    .replace(CONTROL_SEQUENCE, '')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(CONTROL_CHARACTER, '');
}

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
