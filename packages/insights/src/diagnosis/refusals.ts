// The job run succeeded, and Runyard would not publish what it wrote.
import type { Check } from '@runyard/catalog';
import { asWritten } from '@runyard/reconciler';
import { outputChange } from '../remedies/yaml-change.ts';
import type { FailureEvidence, KnownFailure } from './signatures/signature.ts';

export function explainOutput({ job, attempt }: FailureEvidence, message: string): KnownFailure {
  const name = /^Output (\S+)/.exec(message)?.[1] ?? '';
  if (message.includes('allowEmpty: true')) {
    return {
      signature: 'empty-output',
      cause: 'The job succeeded, and wrote no rows.',
      fix: `Check its filters, and that it writes to \${{ outputs.${name}.location }}. If no rows can be right, allow that.`,
      yaml: outputChange(job, name, 'allowEmpty: true'),
    };
  }
  const keys = /Declare (partitionBy: \[[\w, ]+\])/.exec(message)?.[1];
  if (keys !== undefined) {
    return {
      signature: 'undeclared-partitions',
      cause: 'The job writes partition folders that its output does not declare.',
      fix: 'Declare them, or write without partitionBy().',
      yaml: outputChange(job, name, keys),
    };
  }
  const differences = /does not match its columns: (.*)\.$/s.exec(message)?.[1];
  if (differences !== undefined) {
    const entries = differences.split('; ').flatMap(contractEntryFor);
    return {
      signature: 'contract',
      cause: 'What the job wrote is not what its `columns` promise to readers.',
      fix: 'Cast or rename the columns in the job. If the files are right, change the contract.',
      yaml: entries.length > 0 ? outputChange(job, name, 'columns:', ...entries) : undefined,
    };
  }
  const location = attempt.outputs.find((output) => output.name === name)?.location ?? 'its location';
  return {
    signature: 'unfit-output',
    cause: 'The job succeeded, but readers could not use what it wrote.',
    fix: `Mend what the message names. The files are in ${location}.`,
  };
}

function contractEntryFor(difference: string): string[] {
  const gone = /^(\S+) \(.+\) is missing from the files$/.exec(difference)?.[1];
  if (gone !== undefined) return [`  ${gone}: null # or delete its line`];
  const [, name, type = 'string'] =
    /^(\S+)(?: \((.+)\))? is in the files, but not/.exec(difference) ??
    /^(\S+) is (\S+) in the files/.exec(difference) ??
    [];
  return name === undefined ? [] : [`  ${name}: ${type}`];
}

export function explainCheck({ job, attempt, submission }: FailureEvidence): KnownFailure {
  const failed = (attempt.checks ?? []).filter(({ passed, severity }) => !passed && severity === 'error');
  const [first] = failed;
  if (!first) {
    return {
      signature: 'inspection-failed',
      cause: `The job succeeded, but the job run that checks its rows ended as ${submission.state ?? 'a failure'}.`,
      fix: `It runs with the job's sizes and role. \`runyard logs ${attempt.job} --checks\` shows its log.`,
    };
  }
  if (first.detail.startsWith('could not be evaluated')) {
    return {
      signature: 'broken-check',
      cause: `Spark cannot evaluate the check \`${first.check}\`.`,
      fix: `Correct it in ${job?.source.file ?? 'the definition'}.`,
    };
  }
  // A list is replaced as a whole, so the output's other checks come along.
  const checks = (attempt.outputs.find(({ name }) => name === first.output)?.checks ?? []).map((check) => {
    const hasFailed = failed.some((result) => result.output === first.output && result.check === asWritten(check));
    return hasFailed || check.severity === 'warn' ? `  - { ${asYaml(check)}, severity: warn }` : `  - ${asYaml(check)}`;
  });
  return {
    signature: 'check',
    cause: 'The data failed a check, so readers still see what they saw before.',
    fix: 'Mend the job or its input. If such data is acceptable, loosen the check, or let it only warn.',
    yaml: outputChange(job, first.output, 'checks:', ...checks),
  };
}

function asYaml(check: Check): string {
  return check.kind === 'where' ? `where: ${JSON.stringify(check.condition)}` : asWritten(check);
}

export function explainTable({ job, attempt }: FailureEvidence, message: string): KnownFailure {
  const words = message.split(/[\s,:]+/);
  const name = attempt.outputs.find(({ table }) => words.includes(table))?.name;
  const setting = /`((?:adopt|allowBreakingChange): true)`/.exec(message)?.[1];
  return {
    signature: 'table',
    cause: 'The output is sound, but its table may not take it.',
    fix: setting ? 'If that is what you want, say so.' : 'Undo the change, or give the output a new `table`.',
    yaml: name && setting ? outputChange(job, name, setting) : undefined,
  };
}
