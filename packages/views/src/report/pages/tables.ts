import { formatCount } from '@runyard/core';
import type { ReportedSlice, ReportedTable } from '@runyard/insights';
import { badge, facts, frame, lineage, section, table } from '../frame.ts';
import { markup, type Content } from '../html.ts';
import type { Site } from '../site.ts';

export function tablesPage(site: Site): string {
  const rows = site.report.tables.map(({ name, job, partitionKeys, rows: count, slices: [latest] }) => [
    site.tableLink(name),
    site.jobLink(job),
    partitionKeys.map((key) => key.name).join(', '),
    latest && formatCount(count),
    latest ? site.relative(latest.runTime) : 'not published',
  ]);
  const headings = ['Table', '~Written by', '~Partitioned by', '~#Rows', '#Newest data'];
  return frame(site, 'Tables', [markup`<h1>Tables</h1>`, table(headings, rows, 'No job writes a table.')]);
}

export function tablePage(site: Site, published: ReportedTable): string {
  const { name, job, description, format, columns, partitionKeys, readers, slices, sliceCount } = published;
  const sources = site.jobs.get(job)?.reads ?? [];
  const schema = [
    ...columns.map((column) => [column.name, markup`<code>${column.type}</code>`]),
    ...partitionKeys.map((key) => [key.name, markup`<code>${key.type}</code> <small>partition key</small>`]),
  ];
  return frame(site, name, [
    markup`<h1>${name}</h1><p class="lead">${description}</p>`,
    facts({
      Format: format,
      Rows: formatCount(published.rows),
      'Newest data': slices[0] && site.relative(slices[0].runTime),
      'Trace it': site.command(`why ${name}`),
    }),
    section(
      'Lineage',
      lineage({
        'Built from': sources.map((input) => site.inputLink(input)),
        'Written by': [site.jobLink(job)],
        'Read by': readers.map((reader) => site.jobLink(reader)),
      }),
    ),
    section(
      'What readers see',
      table(
        ['Data', '#Rows', '~Since', 'From the attempt', '~Built from'],
        slices.map((slice) => row(site, published, slice)),
        'Nothing has been published yet.',
      ),
      sliceCount > slices.length ? `the latest ${slices.length} of ${formatCount(sliceCount)}` : undefined,
    ),
    section('Columns', table(['Name', 'Type'], schema, 'They are read from the files of the first publication.')),
  ]);
}

function row(site: Site, { name, job }: ReportedTable, slice: ReportedSlice): Content[] {
  const isStale = site.jobs.get(job)?.stale.some((stale) => stale.table === name && stale.slice === slice.name);
  const [first] = slice.reads;
  const others = slice.reads.reduce((sum, { pins }) => sum + pins, -1);
  return [
    markup`${slice.name || 'the whole table'} ${isStale === true && badge('stale')} ${slice.rolledBack && markup`<span class="badge">rolled back</span>`}`,
    formatCount(slice.rows),
    site.relative(slice.movedAt),
    site.attemptLink(slice.attemptId),
    first && markup`${site.tableLink(first.table)} ${first.slice}${others > 0 && ` and ${others} more`}`,
  ];
}
