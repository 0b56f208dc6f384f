import { resolve } from 'node:path';
import { counted } from '@runyard/core';
import { gatherReport, takeSnapshot } from '@runyard/insights';
import { oneLine } from '@runyard/views/console';
import { reportFiles } from '@runyard/views/report';
import type { ReportArgs } from '../declarations/report.ts';
import type { Invocation } from '../frame/invocation.ts';
import { gitFacts } from '../git/facts.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';
import { writeReport } from '../report/folder.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: ReportArgs): Promise<void> {
  const catalog = await openCatalogFor(invocation, 'look');
  const jobs = await selectedJobs(invocation, catalog, options);
  const { sources, setting } = await observe(invocation, catalog);
  const git = gitFacts(invocation.catalogFolder, catalog);
  const report = await gatherReport(await takeSnapshot(sources), { jobs, attempts: options.attempts, git });

  const index = writeReport(resolve(options.out), reportFiles(report, setting));
  const result = { index, jobs: report.jobs.length, tables: report.tables.length };
  const about = `${counted(result.jobs, 'job')} and ${counted(result.tables, 'table')}`;
  invocation.output.result(result, () => `Wrote a report on ${about}. Open ${oneLine(result.index)}\n`);
}
