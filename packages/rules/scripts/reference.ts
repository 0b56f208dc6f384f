import type { Example, Rule } from '@runyard/catalog';
import { RULE_GROUPS } from '../src/all-rules.ts';

/** The page docs/reference/rules.md, less its first line. `messagesOf` gives what a rule says of its failing example. */
export function rulesPage(messagesOf: (rule: Rule) => string[]): string {
  const introduction =
    '`runyard validate` applies these rules to every environment, and so does every other command before it acts. An ' +
    'error stops the command. A warning fails only `validate --strict`, and a hint nothing. Both can be ' +
    '[silenced in place](../pull-requests.md#validate). A rule marked "on AWS" passes over `local`, ' +
    'or gives only hints there while the catalog has no other environment. The examples show only the fields that matter.';
  const groups = Object.entries(RULE_GROUPS);
  const contents = groups.map(
    ([group, rules]) => `- **${group}:** ${rules.map(({ name }) => `[${name}](#${name})`).join(', ')}`,
  );
  const sections = groups.flatMap(([group, rules]) => [
    `## ${group}`,
    ...rules.flatMap((rule) => [
      `### ${rule.name}`,
      `**${rule.severity}**${rule.awsOnly ? ', on AWS' : ''} · ${rule.description}`,
      fenced(rule.failing),
      ...messagesOf(rule)
        .slice(0, 1)
        .map((message) => `\`\`\`text\n${message}\n\`\`\``),
      'This passes:',
      fenced(rule.passing),
    ]),
  ]);
  return ['# Rules', introduction, contents.join('\n'), ...sections].join('\n\n');
}

function fenced({ catalog, application, job, files = {} }: Example): string {
  const parts = Object.entries({
    'In the Catalog': catalog,
    'In the Application': application,
    'In a Job': job,
    ...files,
  });
  const shown = parts.flatMap(([title, text]) => {
    if (text === undefined) return [];
    const content = typeof text === 'string' ? text.trim() : `(the bytes ${Buffer.from(text).toString('hex')})`;
    return [`# ${title}\n${content.length > 1500 ? `${content.slice(0, 200)} …` : content}`];
  });
  // The rules' own test runs these, so the one for the manual's examples leaves them out.
  return `\`\`\`yaml other\n${shown.join('\n\n')}\n\`\`\``;
}
