import type { Check } from '@runyard/catalog';
import type { AttemptOutput, CheckResult } from '../../ledger/documents/attempt.ts';
import type { Offenders } from './inspection.ts';

type Judgement = Pick<CheckResult, 'passed' | 'detail'> & { samples?: string[] };

export interface Observations {
  rows: number;
  /** Of the data that this output would replace or follow. */
  previousRows: number | undefined;
  /** What the inspector found, in the order of the checks. Left out before it has run. */
  offenders?: readonly (Offenders | { error: string } | null)[];
}

export function needsRows(check: Check): boolean {
  return check.kind !== 'minRows' && check.kind !== 'maxRowChange';
}

/** The results of the checks that the observations can decide. */
export function judgeChecks(output: AttemptOutput, observations: Observations): CheckResult[] {
  return output.checks.flatMap((check, index) => {
    const judgement = judge(check, index, observations);
    if (!judgement) return [];
    return [{ output: output.name, check: asWritten(check), severity: check.severity, samples: [], ...judgement }];
  });
}

function judge(check: Check, index: number, { rows, previousRows, offenders }: Observations): Judgement | undefined {
  if (check.kind === 'minRows') return { passed: rows >= check.rows, detail: countOf(rows) };
  if (check.kind === 'maxRowChange') return judgeChange(rows, previousRows, check.fraction);
  if (rows === 0) return { passed: true, detail: 'no rows to check' };
  if (!offenders) return undefined;

  const found = offenders[index] ?? { error: 'the inspector gave no result' };
  if ('error' in found) return { passed: false, detail: `could not be evaluated: ${found.error}` };
  if (found.count === 0) return { passed: true, detail: `holds for ${countOf(rows)}` };
  const [one, many] = {
    notNull: ['has a null', 'have a null'],
    unique: ['shares a key', 'share a key'],
    where: ['does not meet it', 'do not meet it'],
  }[check.kind];
  const detail = `${found.count} of ${countOf(rows)} ${found.count === 1 ? one : many}`;
  return { passed: false, detail, samples: found.samples };
}

function judgeChange(rows: number, previousRows: number | undefined, fraction: number): Judgement {
  if (!previousRows) return { passed: true, detail: `${countOf(rows)}, and no earlier rows to compare with` };
  const change = (rows - previousRows) / previousRows;
  return {
    // A limit such as 7% has no exact binary form, and a change of just that much is within it.
    passed: Math.abs(change) <= fraction * (1 + 4 * Number.EPSILON),
    detail: `${countOf(rows)} after ${previousRows} (${change > 0 ? '+' : ''}${percent(change)})`,
  };
}

export function asWritten(check: Check): string {
  switch (check.kind) {
    case 'notNull':
    case 'unique':
      return `${check.kind}: [${check.columns.join(', ')}]`;
    case 'where':
      return `where: ${check.condition}`;
    case 'minRows':
      return `minRows: ${check.rows}`;
    case 'maxRowChange':
      return `maxRowChange: ${percent(check.fraction)}`;
  }
}

export function countOf(rows: number): string {
  return rows === 1 ? '1 row' : `${rows} rows`;
}

function percent(fraction: number): string {
  return `${Number((fraction * 100).toFixed(2))}%`;
}
