import { counted } from '@runyard/core';
import { changesResources, type Outcome, type Step } from '@runyard/reconciler';
import { escapeMarkdown } from '../markdown/escape.ts';
import { tallyOutcome } from './outcome.ts';
import { runName, titleOf, type Setting } from '../setting.ts';
import { standingSections, type StandingSection } from './standing.ts';
import { wordsFor } from './steps.ts';

const MOST_ITEMS = 100;

/** A GitHub job summary of what an operation changed, started and published, and what it waits for. Trouble comes first. */
export function outcomeMarkdown(outcome: Outcome, setting: Setting): string {
  const told = (wanted: (step: Step) => boolean): string[] =>
    outcome.steps.filter(wanted).map((step) => {
      const { pastVerb, object, details } = wordsFor(step, setting);
      const reason = step.kind === 'publish' ? '' : ` (${step.reason})`;
      return [`${pastVerb} ${object}${reason}`, ...details].join('; ');
    });
  const setbacks = outcome.ended.flatMap(({ attempt, failedForGood }) =>
    attempt.ending.outcome === 'published' || failedForGood
      ? []
      : [`${runName(setting, attempt)}: ${attempt.ending.message}`],
  );
  const standing = standingSections(outcome, setting);
  const sections: StandingSection[] = [
    ...standing.filter(({ alarming }) => alarming),
    { title: 'Changed', items: told(changesResources) },
    { title: 'Started', items: told(({ kind }) => kind === 'start-attempt') },
    { title: 'Published', items: told(({ kind }) => kind === 'publish') },
    { title: 'Not published', items: [...setbacks, ...told(({ kind }) => kind === 'skip-runs')] },
    ...standing.filter(({ alarming }) => !alarming),
  ];
  const heading = `## ${outcome.ok ? '✅' : '❌'} ${escapeMarkdown(`${titleOf(setting)}: ${tallyOutcome(outcome)}`)}`;
  return [heading, ...sections.filter(({ items }) => items.length > 0).map(sectionMarkdown)].join('\n\n');
}

/** For an operation that an error ended. */
export function errorMarkdown({ message, hint }: { message: string; hint?: string }): string {
  return ['## ❌ Runyard stopped', ...[message, hint].flatMap((text) => (text ? [escapeMarkdown(text)] : []))].join(
    '\n\n',
  );
}

function sectionMarkdown({ title, items }: StandingSection): string {
  const shown = items.slice(0, MOST_ITEMS).map((item) => `- ${escapeMarkdown(item)}`);
  const rest = items.length - shown.length;
  return [`### ${title}\n`, ...shown, ...(rest > 0 ? [`- and ${counted(rest, 'other')}`] : [])].join('\n');
}
