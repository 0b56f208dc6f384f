import { isDeepStrictEqual } from 'node:util';
import type { Discretion } from '@runyard/core';
import {
  asWritten,
  type CheckResult,
  judgeChecks,
  LedgerReader,
  needsRows,
  readReport,
  readSamples,
  safeReport,
  whyUnreadable,
} from '@runyard/reconciler';
import type { Sources } from '../ledger-snapshot.ts';
import { type AnyAttempt, endingOf } from '../subjects/attempt.ts';

/** What an attempt's record would say if it could quote rows. */
export interface Quoted {
  checks: CheckResult[];
  message?: string;
  /** The tables whose samples are not there. */
  missing: string[];
}

/** Whether the inspector found fault with rows, and so had some to quote. */
export function hasBadRows(attempt: AnyAttempt): boolean {
  return outputsWithBadRows(attempt).length > 0;
}

/** Fetches from the warehouse what the ledger leaves out, with the rights of whoever asks. */
export async function fetchSamples(
  { catalog, ports: { store } }: Sources,
  attempt: AnyAttempt,
  discretion: Discretion,
): Promise<Quoted> {
  const quoted: Quoted = { checks: attempt.checks ?? [], missing: [] };
  for (const output of outputsWithBadRows(attempt)) {
    // The first release's inspector left its samples in its report.
    const reportLocation = new LedgerReader(store, catalog.environment.state).layout.inspectionReport(attempt.id);
    const samples = await readSamples(store, output);
    const found = samples ?? (await readReport(store, reportLocation)).get(output.name);
    const report = found && safeReport(output, found, discretion);
    if (!report || (!samples && isDeepStrictEqual(report, safeReport(output, report, { samples: false })))) {
      quoted.missing.push(output.table);
      continue;
    }
    const why = whyUnreadable(output, report);
    if (why !== undefined) quoted.message = `Output ${output.name} (${output.table}) ${why}`;
    const rows = report.rows?.partitions.reduce((sum, partition) => sum + partition.rows, 0) ?? 0;
    const offenders = report.rows?.checks;
    const judged = judgeChecks(output, { rows, previousRows: undefined, offenders }).filter(({ passed }) => !passed);
    quoted.checks = quoted.checks.map((result) => {
      const twin = judged.find((each) => each.output === result.output && each.check === result.check);
      return twin && result.samples.length === 0 ? { ...result, detail: twin.detail, samples: twin.samples } : result;
    });
  }
  return quoted;
}

function outputsWithBadRows(attempt: AnyAttempt): AnyAttempt['outputs'] {
  if (attempt.inspection?.state !== 'SUCCESS') return [];
  const ending = endingOf(attempt);
  const unreadable =
    ending?.outcome === 'failed' && /^Output (\S+) \S+ (?:has \d+ rows? that )?cannot be read as /.exec(ending.message);
  const hasFailed = (output: string, check: string): boolean =>
    (attempt.checks ?? []).some((result) => result.output === output && result.check === check && !result.passed);
  return attempt.outputs.filter(
    ({ name, checks }) =>
      (unreadable && unreadable[1] === name) ||
      checks.filter(needsRows).some((check) => hasFailed(name, asWritten(check))),
  );
}
