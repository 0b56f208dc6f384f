import { isReference, secrecyOfName } from './names.ts';

export interface FoundSecret {
  start: number;
  end: number;
  /** What it is, in words that give nothing away. */
  what: string;
  /** `issued` has the shape that its issuer gives it. The others are told by their name or place. */
  certainty: 'issued' | 'sure' | 'likely';
}

const ISSUED: [RegExp, string][] = [
  [/\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g, 'an AWS access key'],
  [/\b(?:gh[pousr]_[A-Za-z0-9]{36,}|github_pat_\w{40,})/g, 'a GitHub token'],
  [/\bxox[abeprs]-[A-Za-z0-9-]{20,}/g, 'a Slack token'],
  [/https:\/\/hooks\.slack\.com\/(?:services|workflows|triggers)\/[\w/-]+/g, 'a Slack webhook'],
  [/-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?(?:-----END [A-Z ]*PRIVATE KEY-----|$)/g, 'a private key'],
];
const URL_PASSWORD = /(:\/\/[^\s/:@]*:)([^\s/]+)@/g;
/** `name=`, `name: `, `"name": ` and `--name `, the last also as two items of a YAML list. */
const NAME = /(?<![\w.-])([\w.-]+)(["']?[ \t]*=[ \t]*|["']?[ \t]*:(?:[ \t]+|(?=["']))|["']?(?:,[ \t]*|[ \t]+))/g;
/** As in `ExpiredToken: The token has expired`, which must stay readable. */
const SENTENCE = /^(?!bearer |basic )[a-z]+ [a-z]/i;
const QUOTED = /"((?:[^"\\\n]|\\.)*)"?|'((?:[^'\n]|'')*)'?/y;

/** The secrets in a piece of text, such as a connection string, a line of YAML or a line of a log. */
export function findSecrets(text: string): FoundSecret[] {
  if (
    !/pass|pwd|token|key|secret|credential|A[KS]IA|gh[pousr]_|github_pat|xox|hooks\.slack|:\/\/[^\s/]*@/i.test(text)
  ) {
    return [];
  }
  const found: FoundSecret[] = [];
  for (const [pattern, what] of ISSUED) {
    for (const { index, 0: match } of text.matchAll(pattern)) {
      found.push({ start: index, end: index + match.length, what, certainty: 'issued' });
    }
  }
  for (const { index, 1: before = '', 2: password = '' } of text.matchAll(URL_PASSWORD)) {
    const start = index + before.length;
    if (isReference(password)) continue;
    found.push({ start, end: start + password.length, what: 'a password in a URL', certainty: 'sure' });
  }
  for (const { index, 0: match, 1: name = '', 2: separator = '' } of text.matchAll(NAME)) {
    const certainty = secrecyOfName(name);
    if (!certainty || !(/[=:]/.test(separator) || name.startsWith('--'))) continue;
    const value = valueAt(text, index + match.length, separator);
    const written = text.slice(value.start, value.end);
    const isProse = certainty === 'likely' && SENTENCE.test(written);
    if (isProse || isReference(written) || written.startsWith('--')) continue;
    found.push({ ...value, what: `the value of ${name}`, certainty });
  }
  return found;
}

/** A bare value after a colon may hold spaces and commas, so it is taken to the end of its line. */
function valueAt(text: string, start: number, separator: string): { start: number; end: number } {
  QUOTED.lastIndex = start;
  const quoted = QUOTED.exec(text);
  if (quoted) return { start: start + 1, end: start + 1 + (quoted[1] ?? quoted[2] ?? '').length };
  const bare = separator.includes(':') ? /[^\r\n]*/y : /\$\{\{.*?\}\}|[^\s"']*/y;
  bare.lastIndex = start;
  return { start, end: start + (bare.exec(text)?.[0].trimEnd().length ?? 0) };
}
