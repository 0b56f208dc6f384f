/* eslint-disable no-control-regex -- matching control characters is this file's job */

const CONTROL_SEQUENCE = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]/g;
/** Titles, links and clipboard writes. One that is never closed loses only its opener, below. */
const CONTROL_STRING = /\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)/g;
/** Includes the bidirectional marks and overrides, which make text read as something that it is not. */
const CONTROL_CHARACTER = /[\x00-\x08\x0b-\x1f\x7f-\x9f\p{Bidi_Control}]/gu;

/** Users' text with nothing left that a terminal would obey. Line feeds and tabs stay. */
export function plainText(text: string): string {
  return text
    .replace(CONTROL_STRING, '')
    .replace(CONTROL_SEQUENCE, '')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(CONTROL_CHARACTER, '');
}
