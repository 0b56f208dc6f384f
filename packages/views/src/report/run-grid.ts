import type { Instant } from '@runyard/core';
import type { ReportedJob } from '@runyard/insights';
import { markup, type Markup } from './html.ts';
import { pageOf, type Site } from './site.ts';

type CellState = 'published' | 'superseded' | 'failed' | 'cancelled' | 'running' | 'waiting' | 'skipped';

/** Colour is never the only sign. */
const SIGNS: Record<CellState, string> = {
  published: '',
  superseded: '–',
  failed: '×',
  cancelled: '/',
  running: '•',
  waiting: '',
  skipped: '»',
};

/** One cell for each of the job's latest run times, oldest first, as its latest attempt left it. */
export function runGrid(site: Site, job: ReportedJob): Markup {
  const cells = new Map<Instant, { state: CellState; url?: string }>();
  for (const { through } of job.skips) cells.set(through, { state: 'skipped' });
  for (const { runTime, outcome, attemptId } of job.attempts.toReversed()) {
    cells.set(runTime, { state: outcome === 'open' ? 'running' : outcome, url: site.attemptUrl(attemptId) });
  }
  for (const { runTime } of job.waiting) cells.set(runTime, { state: 'waiting' });
  const latest = [...cells].sort(([a], [b]) => a.localeCompare(b)).slice(-site.report.attemptsPerJob);
  // The job's page lists the same attempts, so the cells need not be thousands of stops for the tab key.
  const links = latest.map(([runTime, { state, url = pageOf('job', job.name) }]) => {
    const label = `${site.runTime(job.name, runTime)}: ${state}`;
    return markup`<a class="cell ${state}" href="${url}" title="${label}" aria-label="${label}" tabindex="-1">${SIGNS[state]}</a>`;
  });
  return markup`<span class="grid">${links}</span>`;
}

export function gridLegend(): Markup {
  const entries = Object.entries(SIGNS).map(
    ([state, sign]) => markup`<span><i class="cell ${state}" aria-hidden="true">${sign}</i>${state}</span>`,
  );
  return markup`<p class="legend">${entries}</p>`;
}
