import type { Report } from '@runyard/insights';
import type { Setting } from '../setting.ts';
import { attemptsPage } from './pages/attempts.ts';
import { graphPage } from './pages/graph.ts';
import { jobPage } from './pages/job.ts';
import { overviewPage } from './pages/overview.ts';
import { tablePage, tablesPage } from './pages/tables.ts';
import { trendsPage } from './pages/trends.ts';
import { pageOf, Site } from './site.ts';

/** The files of the report by name, one at a time, less the style sheet and the script, which never change. */
export function* reportFiles(report: Report, setting: Setting): Generator<[name: string, text: string]> {
  const site = new Site(report, setting);
  yield ['index.html', overviewPage(site)];
  yield ['graph.html', graphPage(site)];
  yield ['tables.html', tablesPage(site)];
  yield ['trends.html', trendsPage(site)];
  yield ['search-index.js', searchIndex(report)];
  for (const job of report.jobs) {
    yield [pageOf('job', job.name), jobPage(site, job)];
    if (job.attempts.length > 0) yield [pageOf('attempts', job.name), attemptsPage(site, job)];
  }
  for (const table of report.tables) yield [pageOf('table', table.name), tablePage(site, table)];
}

/** A script and not JSON, since a page that is opened from disk may not fetch. */
function searchIndex({ jobs, tables }: Report): string {
  const entries = [
    ...jobs.map(({ name, state, owner, definition }) => ({
      name,
      kind: `job, ${state}`,
      url: pageOf('job', name),
      words: [owner, definition?.description].join(' '),
    })),
    ...tables.map(({ name, description, columns }) => ({
      name,
      kind: 'table',
      url: pageOf('table', name),
      words: [description, ...columns.map((column) => column.name)].join(' '),
    })),
  ];
  return `window.searchIndex = ${JSON.stringify(entries)};\n`;
}
