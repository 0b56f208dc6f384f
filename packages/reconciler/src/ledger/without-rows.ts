// Text is masked before it is recorded (P10). These are for documents that were written otherwise: by the first
// release, or while `samples` was on. Each leaves alone what is masked already.
import { type Discretion, safeJobText, safeText } from '@runyard/core';
import { secretsOf } from '@runyard/emr';
import type {
  AlertEntry,
  AlertsRecord,
  Attempt,
  AttemptSummary,
  ClosedAttempt,
  Ending,
  JobRecord,
  Submission,
} from './documents/index.ts';

/** The places where a message goes on in the words of a job run or of the inspector. An alert ends in such a message. */
const JOB_WORDS = new RegExp(
  [
    /(?<=(?:^|\dZ: )The job run(?: that checks the output)? (?:failed|was cancelled, and not by Runyard): ).*/,
    /(?<=(?:^|\dZ: )Output \S+ \(\S+\) cannot be read as \w+: ).*/,
    /(?<=could not be evaluated: )(?!the inspector gave no result).*?(?=\. Output \S+ fails `|; (?:notNull|unique|where|minRows|maxRowChange): |\.?$)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gs',
);
const MALFORMED_LINES = /(?<= that cannot be read as its columns), such as .*"(?=\.)/s;

export function attemptWithoutRows<A extends Attempt | ClosedAttempt>(attempt: A, samples: boolean): A {
  const { main, inspection, checks } = attempt;
  const discretion = { samples, secrets: secretsOf(main.request) };
  return {
    ...attempt,
    main: submissionWithoutRows(main, discretion),
    ...(inspection && { inspection: submissionWithoutRows(inspection, discretion) }),
    ...(checks && {
      checks: checks.map((check) => ({
        ...check,
        detail: messageWithoutRows(check.detail, discretion),
        samples: samples ? check.samples.map((row) => safeText(row, discretion.secrets)) : [],
      })),
    }),
    ...('ending' in attempt && { ending: endingWithoutRows(attempt.ending, discretion) }),
  };
}

export function jobWithoutRows(record: JobRecord, samples: boolean): JobRecord {
  const { runs, last, lastPublished, failures } = record;
  const summary = (ended: AttemptSummary): AttemptSummary => ({
    ...ended,
    ending: endingWithoutRows(ended.ending, { samples }),
    warnings: ended.warnings.map((warning) => messageWithoutRows(warning, { samples })),
  });
  return {
    ...record,
    runs: runs.map((run) => (run.attempt ? { ...run, attempt: attemptWithoutRows(run.attempt, samples) } : run)),
    ...(last && { last: summary(last) }),
    ...(lastPublished && { lastPublished: summary(lastPublished) }),
    failures: failures.map(summary),
  };
}

export function alertsWithoutRows(
  record: AlertsRecord,
  samples: boolean,
  isMeant: (entry: AlertEntry) => boolean,
): AlertsRecord {
  const entries = record.entries.map((entry) =>
    isMeant(entry) ? { ...entry, message: messageWithoutRows(entry.message, { samples }) } : entry,
  );
  return { ...record, entries };
}

function submissionWithoutRows<S extends Submission>(submission: S, discretion: Discretion): S {
  const { stateDetails } = submission;
  return stateDetails ? { ...submission, stateDetails: safeJobText(stateDetails, discretion) } : submission;
}

function endingWithoutRows(ending: Ending, discretion: Discretion): Ending {
  return 'message' in ending ? { ...ending, message: messageWithoutRows(ending.message, discretion) } : ending;
}

function messageWithoutRows(message: string, { samples, secrets }: Discretion): string {
  // Rows first: the mask of a secret may run to the end of the line, over the words that say where they end.
  const withoutRows = samples
    ? message
    : message.replace(MALFORMED_LINES, '').replace(JOB_WORDS, (words) => safeJobText(words, { samples }));
  return safeText(withoutRows, secrets);
}
