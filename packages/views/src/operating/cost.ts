import { counted, minuteOf } from '@runyard/core';
import { formatDollars, PRICE_REGION } from '@runyard/emr';
import type { CostReport, NamedCost } from '@runyard/insights';
import type { Setting } from '../setting.ts';
import { blocks, columns, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, truncate } from '../terminal/text.ts';

const MOST_ROWS = 20;

export function renderCost(report: CostReport, { catalog }: Setting, style: Style): string {
  const { colors, width } = style;
  const { total, jobs, applications, owners } = report;
  const since = `since ${minuteOf(report.from, 'UTC')} UTC`;
  if (total.attempts === 0) return `No attempt has run in ${report.environment} ${since}.`;

  const { kind, prices } = catalog.environment;
  const groups = {
    JOB: jobs,
    APPLICATION: applications,
    ...(owners.some(({ name }) => name !== '') && { OWNER: owners }),
  };
  const rows = Object.entries(groups).flatMap(([title, costs]) => [[], ...rowsOf(title, costs, style)]);
  const basis = [
    `It prices ${kind === 'local' ? 'what Spark used on this machine' : 'billed usage'} at ${prices ? "the environment's prices" : `the list prices of ${PRICE_REGION}`}, and leaves out idle warm workers.`,
    ...(total.attemptsWithoutUsage > 0 ? [`${counted(total.attemptsWithoutUsage, 'attempt')} reported no usage.`] : []),
  ];
  return blocks(
    columns(rows.slice(1), (column) => column > 0),
    [
      ...wrap(
        `An estimated ${formatDollars(total.estimatedDollars)} for ${counted(total.attempts, 'attempt')} in ${report.environment} ${since}.`,
        width,
      ).map(colors.bold),
      ...wrap(basis.join(' '), width),
    ],
  );
}

/** For the plan: what the jobs that are about to change have cost. */
export function renderRecentCost({ jobs, from }: CostReport, style: Style): string {
  const title = style.colors.bold(`Estimated cost of the changed jobs since ${from.slice(0, 10)}`);
  return [title, ...columns(rowsOf('JOB', jobs, style), (column) => column > 0).map((line) => `  ${line}`)].join('\n');
}

function rowsOf(title: string, costs: NamedCost[], { colors }: Style): string[][] {
  const rest = costs.slice(MOST_ROWS);
  const restDollars = rest.reduce((sum, { estimatedDollars }) => sum + estimatedDollars, 0);
  return [
    [title, 'ESTIMATE', 'ATTEMPTS', 'EACH', 'UNPUBLISHED'].map(colors.dim),
    ...costs
      .slice(0, MOST_ROWS)
      .map(({ name, estimatedDollars, attempts, unpublishedDollars }) => [
        truncate(oneLine(name), 34) || '(none)',
        formatDollars(estimatedDollars),
        String(attempts),
        formatDollars(estimatedDollars / attempts),
        unpublishedDollars > 0 ? formatDollars(unpublishedDollars) : '-',
      ]),
    ...(rest.length > 0 ? [[colors.dim(`${rest.length} more`), formatDollars(restDollars)]] : []),
  ];
}
