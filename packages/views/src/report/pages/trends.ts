import { addMs, DAY_MS, formatCount } from '@runyard/core';
import { formatDollars } from '@runyard/emr';
import type { AttemptFacts } from '@runyard/insights';
import { barChart, type Bar } from '../bar-chart.ts';
import { frame, section, table } from '../frame.ts';
import { markup } from '../html.ts';
import { duration, type Site } from '../site.ts';

const MOST_DAYS = 30;
const MOST_JOBS = 50;

type Measure = (attempt: AttemptFacts) => number | undefined;

const dollars: Measure = ({ estimatedDollars }) => estimatedDollars;
const time: Measure = ({ durationMs }) => durationMs;

export function trendsPage(site: Site): string {
  const { jobs, attemptsPerJob, status } = site.report;
  const byDay = new Map<string, AttemptFacts[]>();
  for (let back = MOST_DAYS - 1; back >= 0; back -= 1) byDay.set(addMs(status.at, -back * DAY_MS).slice(0, 10), []);
  for (const attempt of jobs.flatMap(({ attempts }) => attempts))
    byDay.get(attempt.recordedAt.slice(0, 10))?.push(attempt);
  const daily = (measure: Measure): Bar[] =>
    [...byDay].map(([label, attempts]) => ({
      label,
      value: sum(attempts, measure),
      wasted: sum(unpublished(attempts), measure),
    }));

  const dearest = jobs
    .filter(({ attempts }) => attempts.length > 0)
    .map(({ name, attempts }) => ({ name, attempts, cost: sum(attempts, dollars) }))
    .sort((a, b) => b.cost - a.cost)
    .slice(0, MOST_JOBS)
    .map(({ name, attempts, cost }) => {
      const durations = attempts.flatMap((attempt) =>
        attempt.outcome === 'published' ? (attempt.durationMs ?? []) : [],
      );
      const median = durations.toSorted((a, b) => a - b)[Math.floor(durations.length / 2)];
      return [
        site.jobLink(name),
        formatCount(attempts.length),
        median !== undefined && duration(median),
        durations[0] !== undefined && duration(durations[0]),
        formatDollars(sum(unpublished(attempts), dollars)),
        formatDollars(cost),
      ];
    });
  return frame(site, 'Trends', [
    markup`<h1>Trends</h1><p class="lead"><span>From each job's latest ${attemptsPerJob} attempts, so earlier days may be incomplete. ${site.command('cost')} counts them all. Red is what published nothing.</span></p>`,
    markup`<div class="pair">${barChart('Estimated cost a day', daily(dollars), formatDollars)}${barChart('Running time a day', daily(time), duration)}</div>`,
    section(
      'The dearest jobs',
      table(
        ['Job', '~#Attempts', '#Median', '~#Latest', '~#Unpublished', '#Est. cost'],
        dearest,
        'Nothing has run yet.',
      ),
    ),
  ]);
}

function sum(attempts: readonly AttemptFacts[], measure: Measure): number {
  return attempts.reduce((total, attempt) => total + (measure(attempt) ?? 0), 0);
}

function unpublished(attempts: readonly AttemptFacts[]): AttemptFacts[] {
  return attempts.filter(({ outcome }) => outcome !== 'published' && outcome !== 'open');
}
