import { createHash } from 'node:crypto';
import { formatDuration, type Instant, minuteOf, msBetween, SECOND_MS } from '@runyard/core';
import type { Report, ReportedJob, ReportedTable } from '@runyard/insights';
import { roughly } from '../operating/words.ts';
import type { Setting } from '../setting.ts';
import { markup, type Content, type Markup } from './html.ts';

/** The report, indexed for its pages. They all lie in one folder, so a link reads the same from each. */
export class Site {
  readonly jobs: ReadonlyMap<string, ReportedJob>;
  readonly tables: ReadonlyMap<string, ReportedTable>;
  private readonly jobOfAttempt: ReadonlyMap<string, string>;

  constructor(
    readonly report: Report,
    readonly setting: Setting,
  ) {
    this.jobs = new Map(report.jobs.map((job) => [job.name, job]));
    this.tables = new Map(report.tables.map((table) => [table.name, table]));
    this.jobOfAttempt = new Map(
      report.jobs.flatMap(({ name, attempts }) => attempts.map(({ attemptId }) => [attemptId, name])),
    );
  }

  jobLink(name: string): Content {
    const job = this.jobs.get(name);
    return job
      ? markup`<a class="name" href="${pageOf('job', name)}"><i class="dot ${job.state}"></i>${name}</a>`
      : name;
  }

  tableLink(name: string): Content {
    return this.tables.has(name) ? markup`<a class="name" href="${pageOf('table', name)}">${name}</a>` : name;
  }

  inputLink({ table, outside }: ReportedJob['reads'][number]): Content {
    return table === undefined ? markup`<code>${outside}</code>` : this.tableLink(table);
  }

  /** `undefined` for an attempt that is older than those in the report. */
  attemptUrl(id: string): string | undefined {
    const job = this.jobOfAttempt.get(id);
    return job === undefined ? undefined : `${pageOf('attempts', job)}#${id}`;
  }

  attemptLink(id: string): Markup {
    const url = this.attemptUrl(id);
    return url === undefined ? markup`<code>${id}</code>` : markup`<a href="${url}"><code>${id}</code></a>`;
  }

  /** By the clocks of the job's zone. */
  runTime(job: string, runTime: Instant): string {
    return minuteOf(runTime, this.jobs.get(job)?.definition?.schedule?.timezone ?? 'UTC');
  }

  /** From when the report was made. */
  relative(instant: Instant): Markup {
    const ms = msBetween(instant, this.report.status.at);
    return markup`<time datetime="${instant}" title="${utc(instant)}">${ms < 0 ? `in ${roughly(-ms)}` : `${roughly(ms)} ago`}</time>`;
  }

  command(words: string): Markup {
    return markup`<code class="command">runyard ${words}${this.setting.flags}</code>`;
  }
}

export function utc(instant: Instant): string {
  return `${minuteOf(instant, 'UTC')} UTC`;
}

/** A name that is not safe as it is, in a URL and where letter case is folded, is told apart by a hash. */
export function pageOf(kind: 'job' | 'attempts' | 'table', name: string): string {
  const safe = name
    .toLowerCase()
    .replace(/[^a-z0-9_.-]/g, '_')
    .slice(0, 120);
  return `${kind}-${safe}${safe === name ? '' : `~${createHash('sha256').update(name).digest('hex').slice(0, 8)}`}.html`;
}

/** To the second. */
export function duration(ms: number): string {
  return formatDuration(Math.round(ms / SECOND_MS) * SECOND_MS);
}
