import { counted } from '@runyard/core';
import type { CostReport } from '@runyard/insights';
import { changesResources, MOST_COUNTED, type Plan, type Step } from '@runyard/reconciler';
import { renderRecentCost } from '../operating/cost.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';
import { runTimeOf, titleOf, type Setting } from '../setting.ts';
import { renderSections, standingSections } from './standing.ts';
import { wordsFor } from './steps.ts';

const SIGNS = { add: ['+', 'green'], change: ['~', 'yellow'], remove: ['-', 'red'], run: ['>', 'cyan'] } as const;

/** The plan against a live environment. Deletions come first. */
export function renderLivePlan(plan: Plan & { recentCost?: CostReport }, setting: Setting, style: Style): string {
  const isRemoval = (step: Step): boolean => wordsFor(step, setting).effect === 'remove';
  const changes = plan.steps.filter(changesResources).sort((a, b) => Number(isRemoval(b)) - Number(isRemoval(a)));
  const runs = plan.steps.filter((step) => !changesResources(step));
  const list = (title: string, steps: Step[]): string[] =>
    steps.length === 0
      ? []
      : [[style.colors.bold(title), ...steps.map((step) => renderPlannedStep(step, setting, style))].join('\n')];

  const backlog = plan.backlog.map(({ job, count, oldest, suspended }) => {
    const amount = `${count >= MOST_COUNTED ? 'at least ' : ''}${counted(count, 'run time')}`;
    return `${job}: ${amount} since ${runTimeOf(setting, job, oldest)}, ${suspended ? 'held by `suspend`' : 'left for later passes'}`;
  });
  const departed = plan.departed.map((name) => `application ${name}: only --prune deletes it`);
  const notes = [
    ...standingSections(plan, setting),
    { title: 'Backlog', items: backlog },
    { title: 'No longer in the catalog', items: departed },
  ];

  const starts = runs.filter(({ kind }) => kind === 'start-attempt').length;
  const tally = `${changes.length === 0 ? 'no changes' : counted(changes.length, 'change')}${starts > 0 ? `, ${counted(starts, 'run')} to start` : ''}`;
  return [
    ...list('Changes', changes),
    ...(plan.recentCost?.jobs.length ? [renderRecentCost(plan.recentCost, style)] : []),
    ...list('Runs', runs),
    ...renderSections(notes, style),
    style.colors.bold(`Plan for ${titleOf(setting)}: ${tally}.`),
  ].join('\n\n');
}

export function renderPlannedStep(step: Step, setting: Setting, { colors }: Style): string {
  const { effect, verb, object, details } = wordsFor(step, setting);
  const [sign, colour] = SIGNS[effect];
  const head = `  ${colors[colour](`${sign} ${verb}`)} ${oneLine(object)} ${colors.dim(`(${oneLine(step.reason)})`)}`;
  return [head, ...details.map((detail) => `      ${oneLine(detail)}`)].join('\n');
}
