import { COST_ASSUMPTIONS } from '@runyard/emr';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';
import { abridgementOf, baseInWords, caveatOf, totalsOf, type Review } from './review.ts';
import { sectionsOf, type Item, type ReviewSection } from './sections.ts';

const COLOR = { '-': 'red', '!': 'red', '+': 'green', '~': 'yellow', '>': 'cyan', ' ': 'reset' } as const;

export function renderReview({ base, environments }: Review, style: Style): string {
  const { bold, dim } = style.colors;
  const against = oneLine(baseInWords(base));
  const caveat = caveatOf(base);
  if (environments.every(({ action }) => action === undefined)) return `No changes against ${against}.`;

  const blocks = environments.flatMap((changes) => {
    const abridgement = abridgementOf(changes, environments);
    const sections = abridgement === undefined ? sectionsOf(changes) : [];
    const heading = bold(`${changes.environment}: ${abridgement ?? totalsOf(changes)}`);
    return [heading, ...sections.map((section) => renderSection(section, style))];
  });
  const assumptions = COST_ASSUMPTIONS.replace(new RegExp(`(.{1,${Math.max(40, style.width)}})(?: |$)`, 'g'), '$1\n');
  return [`Plan against ${against}`, ...(caveat ? [caveat] : []), ...blocks, dim(assumptions.trimEnd())].join('\n\n');
}

function renderSection({ title, isUrgent, items }: ReviewSection, { colors }: Style): string {
  const linesOf = ({ sign, head, details }: Item): string[] => [
    `    ${colors[COLOR[sign]](`${sign} ${head}`)}`,
    ...details.map((detail) => `        ${detail}`),
  ];
  return [`  ${colors.bold(isUrgent ? colors.red(title.toUpperCase()) : title)}`, ...items.flatMap(linesOf)].join('\n');
}
