import type { Environment } from '@runyard/catalog';
import { exceptionIn } from '@runyard/core';
import { secretsOf } from '@runyard/emr';
import type { Store, Submission } from '@runyard/reconciler';
import { logsLocationOf } from '../logs/files.ts';
import { readTails } from './tails.ts';
import { findTrace } from './traces/find-trace.ts';

const LONGEST_NAME = 200;

/** The type of the exception that ended a job run, with Spark's error class, and none of its message (P10). */
export async function exceptionInLog(
  store: Store,
  environment: Environment,
  submission: Pick<Submission, 'request' | 'jobRunId'>,
): Promise<string | undefined> {
  const location = logsLocationOf(environment, submission);
  if (location === undefined) return undefined;
  const { stdout, stderr } = await readTails(store, location, secretsOf(submission.request));
  const exception = findTrace(stdout, stderr)?.exception;
  if (!exception) return undefined;
  const named = exceptionIn(`${exception.type}: ${exception.message}`);
  return (named?.startsWith(`${exception.type} [`) ? named : exception.type).slice(0, LONGEST_NAME);
}
