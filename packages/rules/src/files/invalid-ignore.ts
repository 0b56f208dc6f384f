import { didYouMean, type IgnoreComment, ignoreCommentsIn, type Rule } from '@runyard/catalog';

export const invalidIgnore: Rule = {
  name: 'invalid-ignore',
  severity: 'error',
  description: 'A `runyard-ignore` comment names no rule or an unknown one, or gives no reason.',
  failing: { job: 'schedule: "0 0 1 * 1" # runyard-ignore both-day-fields' },
  passing: { job: 'schedule: "0 0 1 * 1" # runyard-ignore both-day-fields: Mondays and the 1st' },
  document({ source }, { reportAt, rules }) {
    for (const comment of ignoreCommentsIn(source.text)) {
      const problem = problemWith(comment, rules);
      if (problem) reportAt({ source, offset: comment.offset }, problem);
    }
  },
};

function problemWith(comment: IgnoreComment, rules: readonly Rule[]): string | undefined {
  if (comment.rules.length === 0 || comment.reason === '') {
    return 'say which rule to ignore and why: "# runyard-ignore RULE: reason".';
  }
  for (const name of comment.rules) {
    const rule = rules.find((candidate) => candidate.name === name);
    if (!rule)
      return `no rule is named "${name}".${didYouMean(
        name,
        rules.map((known) => known.name),
      )}`;
  }
  return undefined;
}
