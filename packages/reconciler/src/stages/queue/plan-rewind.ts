// A host with a fast clock has gone through a schedule ahead of time. Those run times are owed again when they come.
import { addMs, type Instant } from '@runyard/core';
import { isAhead } from '../../ids.ts';
import type { JobRecord, Run, Span } from '../../ledger/documents/index.ts';

/** Whether the record says that something has happened later than `moment`. */
export function runsAhead({ spans, runs, last }: JobRecord, moment: Instant): boolean {
  const hasRetry = runs.some(({ notBefore }) => notBefore !== undefined);
  return spans.some((span) => spanRunsAhead(span, moment)) || (hasRetry && isAhead(last?.endedAt, moment));
}

/** `moment` is when the record was really written. */
export function planRewind(record: JobRecord, moment: Instant): JobRecord {
  const spans = record.spans.map((span): Span => {
    if (!spanRunsAhead(span, moment)) return span;
    const first = span.start !== undefined && span.start > moment ? addMs(span.start, -1) : moment;
    const except = span.except.filter((runTime) => runTime <= moment);
    return { ...span, after: earlier(span.after, first), until: span.until && earlier(span.until, moment), except };
  });
  const isEarly = ({ origin, requestedBy, attempt, runTime }: Run): boolean =>
    origin === 'schedule' && !requestedBy && !attempt && isAhead(runTime, moment);
  const runs = record.runs
    .filter((run) => !isEarly(run))
    .map((run) => (isAhead(record.last?.endedAt, moment) ? { ...run, notBefore: undefined } : run));
  return { ...record, spans, runs };
}

function earlier(one: Instant, other: Instant): Instant {
  return one < other ? one : other;
}

function spanRunsAhead({ after, start, until, except }: Span, moment: Instant): boolean {
  const hasBegun = start === undefined || after >= start;
  return [hasBegun ? after : undefined, until, ...except].some((at) => isAhead(at, moment));
}
