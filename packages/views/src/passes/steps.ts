import { counted, formatBytes, hideValue } from '@runyard/core';
import type { ApplicationChange } from '@runyard/emr';
import { type Step, unescapePartitionValue } from '@runyard/reconciler';
import { runName, runTimeOf, spanOf, type Setting } from '../setting.ts';

/** A step in words, with no colour and nothing escaped. */
export interface StepWords {
  effect: 'add' | 'change' | 'remove' | 'run';
  /** As a plan says it, and as a report does. */
  verb: string;
  pastVerb: string;
  object: string;
  /** One line for each value that changes. */
  details: string[];
}

const VERBS: Record<Step['kind'], [StepWords['effect'], verb: string, pastVerb: string]> = {
  'rename-catalog': ['change', 'rename', 'Renamed'],
  'upload-code': ['add', 'upload', 'Uploaded'],
  'add-job': ['add', 'add', 'Added'],
  'update-job': ['change', 'update', 'Updated'],
  'rename-job': ['change', 'rename', 'Renamed'],
  'retire-job': ['remove', 'retire', 'Retired'],
  'create-application': ['add', 'create', 'Created'],
  'adopt-application': ['change', 'adopt', 'Adopted'],
  'start-application': ['change', 'start', 'Started'],
  'stop-application': ['change', 'stop', 'Stopped'],
  'tag-application': ['change', 'tag', 'Tagged'],
  'update-application': ['change', 'update', 'Updated'],
  'drain-application': ['change', 'drain', 'Draining'],
  'replace-application': ['remove', 'replace', 'Replacing'],
  'delete-application': ['remove', 'delete', 'Deleted'],
  'put-wake-up': ['add', 'set', 'Set'],
  'remove-wake-up': ['remove', 'remove', 'Removed'],
  'queue-runs': ['run', 'queue', 'Queued'],
  'skip-runs': ['run', 'skip', 'Skipped'],
  'start-attempt': ['run', 'start', 'Started'],
  'submit-run': ['run', 'submit', 'Submitted'],
  'adopt-run': ['run', 'pick up', 'Picked up'],
  'cancel-run': ['run', 'cancel', 'Cancelling'],
  'verify-output': ['run', 'verify', 'Verified'],
  publish: ['run', 'publish', 'Published'],
  'roll-back': ['change', 'roll back', 'Rolled back'],
  'drop-partitions': ['remove', 'drop', 'Dropped'],
  'recover-table': ['change', 'recover', 'Recovered'],
  'recover-job': ['change', 'recover', 'Recovered'],
  'repair-table': ['change', 'repair', 'Repaired'],
  'repair-partitions': ['change', 'repair', 'Repaired'],
  'spare-data': ['change', 'spare', 'Spared'],
  'delete-data': ['remove', 'delete', 'Deleted'],
  'erase-samples': ['remove', 'erase', 'Erased'],
  prune: ['remove', 'prune', 'Pruned'],
};

export const PRUNED = { code: 'code', logs: 'logs', manifests: 'manifests', pages: 'ledger pages' } as const;

export function wordsFor(step: Step, setting: Setting): StepWords {
  const [effect, verb, pastVerb] = VERBS[step.kind];
  return { effect, verb, pastVerb, object: objectOf(step, setting), details: detailsOf(step) };
}

function objectOf(step: Step, setting: Setting): string {
  if ('application' in step) return `application ${step.application}`;
  switch (step.kind) {
    case 'rename-catalog':
      return `catalog ${step.from} to ${step.to}`;
    case 'upload-code':
      return `${counted(step.keys.length, 'file')} of ${step.job}`;
    case 'add-job':
    case 'update-job':
    case 'retire-job':
    case 'recover-job':
      return `job ${step.job}`;
    case 'rename-job':
      return `job ${step.from} to ${step.job}`;
    case 'put-wake-up':
      return `wake-up ${step.wakeUp.expression} in ${step.wakeUp.timezone}`;
    case 'remove-wake-up':
      return `wake-up ${step.name}`;
    case 'queue-runs':
      return `${step.job} ${step.runTimes.length === 1 ? '' : 'for '}${spanOf(setting, step.job, step.runTimes)}`;
    case 'skip-runs': {
      const rest = step.through === step.from ? '' : ` to ${runTimeOf(setting, step.job, step.through)}`;
      return runName(setting, { job: step.job, runTime: step.from }) + rest;
    }
    case 'start-attempt':
      return runName(setting, step) + (step.number > 1 ? `, attempt ${step.number}` : '');
    case 'submit-run':
    case 'adopt-run':
    case 'cancel-run': {
      const run = `${step.purpose === 'inspection' ? 'the row checks of ' : ''}${runName(setting, step)}`;
      // Only on AWS is there a console to look the id up in.
      return step.jobRunId && setting.catalog.environment.kind === 'aws' ? `${run} (job run ${step.jobRunId})` : run;
    }
    case 'verify-output':
      return runName(setting, step);
    case 'publish': {
      const spread = step.partitions > 1 ? ` in ${counted(step.partitions, 'partition')}` : '';
      return `${sliceName(step)}: ${counted(step.rows, 'row')}${spread}`;
    }
    case 'roll-back':
      return `${sliceName(step)} to attempt ${step.attemptId}`;
    case 'erase-samples':
      return `the sample rows of ${step.table} in ${counted(step.files, 'file')} of the state`;
    case 'drop-partitions':
      return step.partitions > 1 || step.slice === ''
        ? `${counted(step.partitions, 'partition')} of ${sliceName(step)}`
        : sliceName(step);
    case 'recover-table':
      return `table ${step.table}: ${counted(step.partitions, 'partition')} found, ${step.gone} gone`;
    case 'repair-table':
      return `table ${step.table}`;
    case 'repair-partitions':
      return `${counted(step.partitions.length, 'partition')} of ${step.table}`;
    case 'spare-data':
      return `attempt ${step.attemptId} of ${step.table}`;
    case 'delete-data':
      return `attempt ${step.attemptId} of ${step.table}: ${counted(step.files, 'file')}, ${formatBytes(step.bytes)}`;
    case 'prune':
      return `${PRUNED[step.what]} in ${step.location}: ${counted(step.files, 'file')}, ${formatBytes(step.bytes)}`;
  }
}

function sliceName({ table, slice }: { table: string; slice: string }): string {
  return slice.includes('=') ? `${table} ${unescapePartitionValue(slice)}` : table;
}

function detailsOf(step: Step): string[] {
  if ('changes' in step) return step.changes.flatMap(changedValues);
  if (step.kind !== 'tag-application') return [];
  return [
    ...Object.entries(step.set).map(([key, value]) => `tags.${key}: ${shown(key, value)}`),
    ...step.remove.map((key) => `tags.${key}: removed`),
  ];
}

function changedValues({ details }: ApplicationChange): string[] {
  return details.map(({ path, from, to }) => `${path}: ${shown(path, from)} -> ${shown(path, to)}`);
}

/** A live value may be a secret that someone typed into the console. */
function shown(path: string, value: unknown): string {
  if (value === undefined || value === null) return 'not set';
  return hideValue(path, typeof value === 'string' ? value : JSON.stringify(value));
}
