import type { Rule, YamlNode } from '@runyard/catalog';

export const curlyQuotes: Rule = {
  name: 'curly-quotes',
  severity: 'warning',
  description:
    'A value is between typographic quotes, as a word processor or a chat leaves them. To YAML they are part of ' +
    'the text.',
  failing: { job: 'spark: { args: [“--verbose”] }' },
  passing: { job: 'spark: { args: ["--verbose"] }' },
  document(root, { reportAt }) {
    if (!/[‘“„]/.test(root.source.text)) return;
    const pending: YamlNode[] = [root];
    for (const node of pending) {
      if (node.kind === 'list') for (const item of node.items) pending.push(item);
      else if (node.kind === 'map')
        for (const [key, field] of node.fields) {
          if (key !== 'description') pending.push(field);
        }
      else if (node.plain && /^[‘“„].*[’”“]$/s.test(node.text))
        reportAt(node, 'these curly quotes become part of the value. Use straight ones.');
    }
  },
};
