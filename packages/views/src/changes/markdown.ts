import { counted } from '@runyard/core';
import { COST_ASSUMPTIONS } from '@runyard/emr';
import type { EnvironmentChanges } from '@runyard/review';
import { codeBlock, escapeMarkdown, inlineCode, markdownTable } from '../markdown/escape.ts';
import { abridgementOf, baseInWords, caveatOf, dollarsChange, totalsOf, type Review } from './review.ts';
import { sectionsOf, type Item, type ReviewSection } from './sections.ts';

interface Room {
  maxBytes: number;
  /** Where the whole plan is, for a reader of a shortened one. */
  fullPlanUrl?: string;
}

/** Left for each heading, fence and line that counts what was left out. */
const BYTES_AROUND_A_SECTION = 200;

/** The plan within a size. The totals always stay; of the rest, what is urgent goes last, and details go before names. */
export function reviewMarkdown(review: Review, { maxBytes, fullPlanUrl }: Room): string {
  const { base, environments } = review;
  const against = inlineCode(baseInWords(base));
  if (environments.every(({ action }) => action === undefined)) return `### Runyard: no changes against ${against}`;

  const abridgements = new Map(environments.map((changes) => [changes, abridgementOf(changes, environments)]));
  const listed = environments.filter((changes) => changes.action !== undefined && !abridgements.get(changes));
  const rows = environments.map((changes) => rowOf(changes, abridgements.get(changes)));
  const opening = [
    `### Runyard: the plan against ${against}`,
    caveatOf(base),
    markdownTable(['Environment', 'Changes', 'Ceiling, an hour', 'Idle, a month'], rows),
  ];
  const whole = fullPlanUrl ? `The [workflow run](${fullPlanUrl}) has` : '`runyard plan --base` prints';
  const shortened = `*This plan is shortened to fit. ${whole} all of it.*`;
  const closing = `<sub>${COST_ASSUMPTIONS}</sub>`;

  // The table above has the cost.
  const bodies = listed.map((changes) => ({ changes, sections: sectionsOf({ ...changes, cost: undefined }) }));
  const sections = bodies.flatMap((body) => body.sections);
  const frame = Buffer.byteLength([...opening, shortened, closing].join('\n\n'));
  const shown = fit(sections, maxBytes - frame - (sections.length + bodies.length) * BYTES_AROUND_A_SECTION);
  const isShortened = sections.some(({ items }) => items.some((item) => shown.get(item) !== 'whole'));
  return [
    ...opening,
    isShortened && shortened,
    ...bodies.flatMap(({ changes, sections }) => [
      `#### ${inlineCode(changes.environment)}`,
      ...sections.map((section) => renderSection(section, shown)),
    ]),
    closing,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function rowOf(changes: EnvironmentChanges, abridgement: string | undefined): string[] {
  const name = inlineCode(changes.environment);
  if (abridgement !== undefined) return [name, escapeMarkdown(abridgement), '', ''];
  const { cost } = changes;
  const amounts = (['ceilingPerHour', 'idlePerMonth'] as const).map((field) =>
    cost ? escapeMarkdown(dollarsChange(cost.before[field], cost.after[field])) : '',
  );
  return [name, totalsOf(changes).replace(/^\S+ to remove/, '**$&**'), ...amounts];
}

type Shown = Map<Item, 'head' | 'whole'>;

function fit(sections: ReviewSection[], bytes: number): Shown {
  const shown: Shown = new Map();
  let room = bytes;
  const take = (lines: string[]): boolean => {
    const size = lines.reduce((sum, line) => sum + Buffer.byteLength(line) + 1, 0);
    if (size > room) return false;
    room -= size;
    return true;
  };
  for (const isUrgent of [true, false]) {
    // Short sections first, so that thousands of jobs cannot crowd out one application.
    const items = sections
      .filter((section) => section.isUrgent === isUrgent)
      .sort((a, b) => a.items.length - b.items.length)
      .flatMap((section) => section.items);
    for (const item of items) if (take([headOf(item)])) shown.set(item, 'head');
    for (const item of items) if (shown.has(item) && take(detailsOf(item))) shown.set(item, 'whole');
  }
  return shown;
}

/** As a diff, which GitHub colours by the signs, and in which users' text is only text. */
function renderSection({ title, isUrgent, items }: ReviewSection, shown: Shown): string {
  const kept = items.filter((item) => shown.has(item));
  const lines = kept.flatMap((item) => [headOf(item), ...(shown.get(item) === 'whole' ? detailsOf(item) : [])]);
  if (kept.length < items.length) lines.push(`  … and ${counted(items.length - kept.length, 'more', 'more')}`);
  return `${isUrgent ? ':warning: ' : ''}**${title}**\n\n${codeBlock(lines.join('\n'), 'diff')}`;
}

/** A diff would colour `>` as an addition. */
function headOf({ sign, head }: Item): string {
  return `${sign === '>' ? ' ' : sign} ${head}`;
}

function detailsOf({ details }: Item): string[] {
  return details.map((detail) => `      ${detail}`);
}
