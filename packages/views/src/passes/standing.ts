import { counted, groupBy } from '@runyard/core';
import type { Outcome, Standing } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { plainText } from '../terminal/text.ts';
import { runName, type Setting } from '../setting.ts';

/** A titled list, with nothing escaped, for a terminal or for Markdown. */
export interface StandingSection {
  title: string;
  items: string[];
  alarming?: boolean;
}

/** What is wrong, open or waiting. */
export function standingSections(
  standing: Standing & Partial<Pick<Outcome, 'failed' | 'pending'>>,
  setting: Setting,
): StandingSection[] {
  const { problems, open, waiting, failed = [], pending = [] } = standing;
  return [
    {
      title: 'Failed',
      alarming: true,
      items: failed.map((run) => runName(setting, run) + ('message' in run.ending ? `: ${run.ending.message}` : '')),
    },
    {
      title: 'Errors',
      alarming: true,
      items: problems.map(
        ({ subject, message, hint }) => `${subject}: ${message}${hint === undefined ? '' : `\n${hint}`}`,
      ),
    },
    { title: 'Open', items: open.map((run) => `${runName(setting, run)}: ${run.state}`) },
    {
      title: 'Waiting',
      items: [
        ...pending.map(({ application, reason }) => `application ${application}: ${reason}`),
        ...waiting.filter(({ resting }) => !resting).map((run) => `${runName(setting, run)}: ${run.reason}`),
      ],
    },
    { title: 'Stuck for over a day', items: restingItems(waiting, setting) },
  ];
}

/** One line for each job, however many run times. */
function restingItems(waiting: Standing['waiting'], setting: Setting): string[] {
  const resting = waiting.filter((run) => run.resting).sort((a, b) => (a.runTime < b.runTime ? -1 : 1));
  return [...groupBy(resting, ({ job }) => job).values()].flatMap(([oldest, ...later]) => {
    const more = later.length > 0 ? ` and ${counted(later.length, 'later run time')}` : '';
    return oldest ? `${runName(setting, oldest)}${more}: ${oldest.reason}` : [];
  });
}

/** Empty sections are left out, and long ones cut. */
export function renderSections(sections: StandingSection[], { colors }: Style, mostItems = 20): string[] {
  return sections
    .filter(({ items }) => items.length > 0)
    .map(({ title, items, alarming }) => {
      const shown = items.slice(0, mostItems).map((item) => `  ${plainText(item).replaceAll('\n', '\n    ')}`);
      const rest = items.length - shown.length;
      const heading = colors.bold(alarming ? colors.red(title) : title);
      return [
        heading,
        ...shown,
        ...(rest > 0 ? [colors.dim(`  and ${counted(rest, 'other')}; --json lists them all`)] : []),
      ].join('\n');
    });
}
