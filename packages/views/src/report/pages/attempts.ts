import { formatBytes, formatCount } from '@runyard/core';
import { formatDollars } from '@runyard/emr';
import type { ReportedJob } from '@runyard/insights';
import { describeCommit, describeOrigin } from '../../operating/words.ts';
import { shortCommit } from '../../setting.ts';
import { badge, facts, frame, section, table } from '../frame.ts';
import { markup, type Content, type Markup } from '../html.ts';
import { duration, utc, type Site } from '../site.ts';
import { explanationOf } from '../troubles.ts';

/** One file holds a job's attempts, and the address picks the one that shows: a file each would be tens of thousands. */
export function attemptsPage(site: Site, job: ReportedJob): string {
  return frame(
    site,
    `Attempts of ${job.name}`,
    job.attempts.map((attempt) => attemptArticle(site, job, attempt)),
  );
}

function attemptArticle(
  site: Site,
  { name, diagnosis }: ReportedJob,
  attempt: ReportedJob['attempts'][number],
): Markup {
  const { attemptId, morePins, outcome, message, durationMs, estimatedDollars } = attempt;
  const explanation =
    diagnosis?.attemptId === attemptId
      ? explanationOf(diagnosis)
      : outcome === 'failed' && site.command(`diagnose ${name} --attempt ${attemptId}`);
  const written = attempt.written.map(({ table: to, output, rows, files, bytes }) => [
    site.tableLink(to ?? output),
    formatCount(rows),
    formatCount(files),
    formatBytes(bytes),
  ]);
  const pins = attempt.pins.map((pin) => [
    pin.input,
    site.tableLink(pin.table),
    pin.slice,
    site.attemptLink(pin.attemptId),
  ]);
  const checks = attempt.checks.map(({ check, passed, severity, detail, samples }) => [
    markup`<code>${check}</code>`,
    badge(passed ? 'ok' : severity === 'warn' ? 'warned' : 'failed'),
    [detail, samples.length > 0 && markup`<pre>${samples.join('\n')}</pre>`],
  ]);
  return markup`<article class="attempt" id="${attemptId}">
<h1>${site.jobLink(name)} ${site.runTime(name, attempt.runTime)} ${badge(outcome)}</h1>
${message !== undefined && markup`<div class="card ${outcome}"><p>${message}</p>${explanation}</div>`}
${facts({
  Attempt: markup`<code>${attemptId}</code>`,
  Why: describeOrigin(attempt),
  Began: utc(attempt.recordedAt),
  Duration: durationMs !== undefined && duration(durationMs),
  'Estimated cost': estimatedDollars !== undefined && formatDollars(estimatedDollars),
  Commit: commitOf(site, attempt.commit),
  Application: attempt.application,
  'Job run': attempt.jobRunId && markup`<code>${attempt.jobRunId}</code>`,
})}
${pins.length > 0 && section('Read', table(['Input', 'Table', 'Partition', 'From the attempt'], pins), morePins ? `the first ${pins.length} of ${formatCount(pins.length + morePins)}` : undefined)}
${written.length > 0 && section('Wrote', table(['Table', '#Rows', '#Files', '#Size'], written))}
${checks.length > 0 && section('Checks', table(['Check', 'Result', 'Found'], checks))}
${section('Log', site.command(`logs ${name} --attempt ${attemptId}`))}
</article>`;
}

function commitOf({ report }: Site, recorded: string): Content {
  const commit = report.commits[recorded];
  if (!commit) return shortCommit(recorded);
  const text = describeCommit({ ...commit, id: recorded });
  const url = commit.pullRequest?.url;
  return url?.startsWith('https://') ? markup`<a href="${url}" rel="noreferrer">${text}</a>` : text;
}
