import { formatCount } from '@runyard/core';
import { formatDollars } from '@runyard/emr';
import type { AttemptFacts, ReportedJob } from '@runyard/insights';
import { describeOrigin } from '../../operating/words.ts';
import { barChart, type Bar } from '../bar-chart.ts';
import { badge, facts, frame, lineage, section, table } from '../frame.ts';
import { markup, type Content } from '../html.ts';
import { gridLegend, runGrid } from '../run-grid.ts';
import { duration, type Site } from '../site.ts';
import { explanationOf, notesOn } from '../troubles.ts';

export function jobPage(site: Site, job: ReportedJob): string {
  const { name, definition, attempts, diagnosis } = job;
  const notes = notesOn(site, job);
  const barsOf = (measure: (attempt: AttemptFacts) => number | undefined): Bar[] =>
    attempts.toReversed().flatMap((attempt) => {
      const value = measure(attempt);
      const label = site.runTime(name, attempt.runTime);
      const url = site.attemptUrl(attempt.attemptId);
      return value === undefined ? [] : [{ label, value, wasted: attempt.outcome === 'published' ? 0 : value, url }];
    });
  const schedule = definition?.schedule;
  const skips = job.skips
    .toReversed()
    .map(({ from, through, reason }) => [site.runTime(name, from), site.runTime(name, through), reason]);

  return frame(site, name, [
    markup`<h1>${name} ${badge(job.state)}</h1><p class="lead">${definition?.description}</p>`,
    notes && markup`<div class="card ${job.state}">${notes}${diagnosis && explanationOf(diagnosis)}</div>`,
    facts({
      Trigger: definition?.mode === 'streaming' ? 'kept running' : definition?.trigger,
      Schedule: schedule && markup`<code>${schedule.cron}</code> ${schedule.timezone}`,
      Next: job.nextFiring && site.relative(job.nextFiring),
      Application: definition?.application,
      Owner: job.owner,
      'Defined in': definition && markup`<code>${definition.file}</code>`,
    }),
    section(
      'Lineage',
      lineage({
        'Waits for': job.producers.map((producer) => site.jobLink(producer)),
        Reads: job.reads.map((input) => site.inputLink(input)),
        Writes: job.writes.map((written) => site.tableLink(written)),
        Feeds: job.consumers.map((consumer) => site.jobLink(consumer)),
      }),
    ),
    section('Run times', [markup`<div class="panel large">${runGrid(site, job)}</div>`, gridLegend()]),
    markup`<div class="pair">${barChart(
      'Duration',
      barsOf(({ durationMs }) => durationMs),
      duration,
    )}${barChart(
      'Estimated cost',
      barsOf(({ estimatedDollars }) => estimatedDollars),
      formatDollars,
    )}</div>`,
    section(
      'Attempts',
      table(
        ['Run time', 'Outcome', '~Why', '~Began', '#Duration', '~#Rows', '~#Est. cost'],
        attempts.map((attempt) => row(site, name, attempt)),
        'It has not run yet.',
      ),
      markup`${site.command(`history ${name}`)} has more`,
    ),
    skips.length > 0 && section('Skipped', table(['From', 'Through', 'Because'], skips)),
  ]);
}

function row(site: Site, job: string, attempt: AttemptFacts): Content[] {
  const { attemptId, runTime, outcome, recordedAt, durationMs, written, estimatedDollars } = attempt;
  return [
    markup`<a class="name" href="${site.attemptUrl(attemptId)}">${site.runTime(job, runTime)}</a>`,
    badge(outcome),
    describeOrigin(attempt),
    site.relative(recordedAt),
    durationMs !== undefined && duration(durationMs),
    written.length > 0 && formatCount(written.reduce((sum, { rows }) => sum + rows, 0)),
    estimatedDollars !== undefined && formatDollars(estimatedDollars),
  ];
}
