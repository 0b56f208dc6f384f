import type { Diagnosis, JobState, ReportedJob } from '@runyard/insights';
import { jobNotes } from '../operating/job-notes.ts';
import { markup, type Content, type Markup } from './html.ts';
import type { Site } from './site.ts';

const NEEDS_ATTENTION = new Set<JobState>(['damaged', 'failed', 'held', 'late', 'stuck', 'stale', 'warned']);

export function needsAttention({ state }: ReportedJob): boolean {
  return NEEDS_ATTENTION.has(state);
}

/** What `status` says below a job. */
export function notesOn(site: Site, job: ReportedJob): Markup | undefined {
  const notes = jobNotes(job, site.report.status.at, site.setting);
  if (notes.length === 0) return undefined;
  return markup`<ul class="notes">${notes.map(({ text, command }) => markup`<li>${text} ${command !== undefined && site.command(command)}</li>`)}</ul>`;
}

export function explanationOf({ exception, frame, finding, lastOutput }: Diagnosis): Markup {
  const trace = [
    exception && [exception.type, exception.message].filter(Boolean).join(': '),
    frame && `  at ${frame.file}:${frame.line}`,
    frame?.code && `    ${frame.code}`,
    ...lastOutput,
  ].filter(Boolean);
  const yaml = finding?.yaml;
  return markup`${trace.length > 0 && markup`<pre>${trace.join('\n')}</pre>`}${
    finding && markup`<p><b>Cause.</b> ${prose(finding.cause)} <b>Fix.</b> ${prose(finding.fix)}</p>`
  }${yaml && markup`<pre># ${yaml.file ?? `the ${yaml.kind} definition`}\n${yaml.text}</pre>`}`;
}

/** Messages put the names of fields between backticks. */
function prose(text: string): Content {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? markup`<code>${part}</code>` : part));
}
