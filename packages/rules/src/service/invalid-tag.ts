import { type Rule, type RuleContext, substitute } from '@runyard/catalog';

const MOST_TAGS = 50;
/** How many of those Runyard's marks take. */
const MARKS = { job: 6, application: 4 };
const ILLEGAL = /[^A-Za-z0-9 /_.:=+@-]/u;

export const invalidTag: Rule = {
  name: 'invalid-tag',
  severity: 'error',
  description:
    'A tag has a key of up to 128 characters and a value of up to 256, both of letters, digits, spaces and ' +
    '`/ _ . : = + @ -`. Neither starts with `aws:`, and keys that start with `runyard:` are taken. Beside ' +
    `Runyard's own, a job has room for ${MOST_TAGS - MARKS.job} tags and an application for ${MOST_TAGS - MARKS.application}.`,
  failing: { job: 'tags: { ticket: "#1234" }' },
  passing: { job: 'tags: { cost center: "0042", day: "${{ run.date }}" }' },
  job({ tags }, { report }) {
    check(tags, MOST_TAGS - MARKS.job, report);
  },
  application({ tags }, { report }) {
    check(tags, MOST_TAGS - MARKS.application, report);
  },
};

function check(tags: Record<string, string>, most: number, report: RuleContext['report']): void {
  const entries = Object.entries(tags);
  if (entries.length > most) {
    report(
      ['tags'],
      `AWS takes ${MOST_TAGS} tags, which leaves ${most} beside Runyard's own. Remove ${entries.length - most}.`,
    );
  }
  for (const [key, template] of entries) {
    const keyProblem =
      key === ''
        ? 'cannot be empty. Name it.'
        : key.startsWith('runyard:')
          ? 'cannot start with "runyard:", which marks what Runyard owns. Rename it.'
          : problemOf(key, 128);
    if (keyProblem) report(['tags', key], `a tag's key ${keyProblem}`, { at: 'key' });
    // An expression that does not parse is another rule's to report.
    const text = substitute(template, () => 'x');
    const valueProblem = text.includes('${{') ? undefined : problemOf(text, 256);
    if (valueProblem) report(['tags', key], `a tag's value ${valueProblem}`);
  }
}

function problemOf(text: string, mostCharacters: number): string | undefined {
  const illegal = ILLEGAL.exec(text)?.[0];
  if (illegal) return `cannot hold ${JSON.stringify(illegal)}. Use letters, digits, spaces and / _ . : = + @ -.`;
  if (/^aws:/i.test(text)) return 'cannot start with "aws:". Use another prefix.';
  return text.length > mostCharacters
    ? `has at most ${mostCharacters} characters. Shorten it by ${text.length - mostCharacters}.`
    : undefined;
}
