import { counted, formatCount } from '@runyard/core';
import { JOB_STATES, type ReportedJob } from '@runyard/insights';
import { statusAlarms } from '../../operating/job-notes.ts';
import { badge, frame, section, table } from '../frame.ts';
import { markup, type Markup } from '../html.ts';
import { gridLegend, runGrid } from '../run-grid.ts';
import type { Site } from '../site.ts';
import { explanationOf, needsAttention, notesOn } from '../troubles.ts';

const MOST_CARDS = 20;

export function overviewPage(site: Site): string {
  const { jobs, status } = site.report;
  const troubled = jobs.filter(needsAttention);
  const headline =
    troubled.length === 0
      ? 'Nothing needs attention'
      : `${counted(troubled.length, 'job needs', 'jobs need')} attention`;
  const tally = JOB_STATES.flatMap((state) => {
    const count = jobs.filter((job) => job.state === state).length;
    return count === 0 ? [] : markup`<span class="badge ${state}">${formatCount(count)} ${state}</span>`;
  });
  const pass = status.lastPassAt
    ? markup`The last pass was ${site.relative(status.lastPassAt)}.`
    : 'There has been no pass yet.';
  const alarms = [
    ...statusAlarms(status).map((text) => markup`<p class="card failed" role="alert">${text}</p>`),
    ...status.draining.map(
      ({ application, since, reason }) =>
        markup`<p class="card waiting">The application ${application} began to drain ${site.relative(since)}: ${reason}</p>`,
    ),
  ];
  const rest =
    troubled.length > MOST_CARDS &&
    markup`<p class="empty">The other ${troubled.length - MOST_CARDS} come first in the list below.</p>`;
  const rows = jobs.map((job) => [
    site.jobLink(job.name),
    badge(job.state),
    runGrid(site, job),
    job.owner,
    job.lastPublished && site.relative(job.lastPublished.runTime),
    job.nextFiring && site.relative(job.nextFiring),
  ]);
  const list = table(
    ['Job', '~State', '#Run times', '~Owner', '~#Newest data', '~#Next'],
    rows,
    'The catalog has no jobs.',
  );
  return frame(site, 'Overview', [
    markup`<h1>${headline}</h1><p class="lead">${tally} <span>${pass}</span></p>`,
    alarms,
    troubled.slice(0, MOST_CARDS).map((job) => card(site, job)),
    rest,
    section('Jobs', [list, gridLegend()]),
  ]);
}

function card(site: Site, job: ReportedJob): Markup {
  return markup`<article class="card ${job.state}"><h2>${site.jobLink(job.name)} ${badge(job.state)} <small>${job.owner}</small></h2>
${notesOn(site, job)}${job.diagnosis && explanationOf(job.diagnosis)}</article>`;
}
