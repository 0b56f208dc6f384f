import { type Discretion, LEFT_OUT } from '@runyard/core';
import type { Attempt, Submission } from '@runyard/reconciler';
import type { Setup } from '../../remedies/workers.ts';
import type { YamlChange } from '../../remedies/yaml-change.ts';
import type { Trace } from '../traces/trace.ts';

/** All that is known of how an attempt went wrong. */
export interface FailureEvidence extends Setup {
  attempt: Omit<Attempt, 'state'>;
  /** The job run at fault: the job's own, or the one that checks its output. */
  submission: Submission;
  trace?: Trace;
  /** The attempt's own message, the engine's, and the chain of exceptions. */
  failure: string;
  /** The end of the driver's log. */
  log: string;
  /** What a finding may repeat of those two. */
  discretion: Discretion;
}

export interface Remedy {
  cause: string;
  fix: string;
  /** Left out where the fix lies in code, data or IAM. */
  yaml?: YamlChange;
}

export interface KnownFailure extends Remedy {
  /** The stable name of this way to fail, such as `missing-module`. */
  signature: string;
}

/** A known way to fail. */
export interface Signature {
  name: string;
  pattern: RegExp;
  /** It also counts when only the log has it, but then comes after everything that the failure itself shows. */
  inLog?: true;
  /** Its groups catch only names from code or settings. Those of any other may be values, and go through `quote`. */
  catchesNames?: true;
  /** `undefined` if, on a closer look, this is not it. */
  explain(evidence: FailureEvidence, match: RegExpExecArray): Remedy | undefined;
}

export function isLocal({ catalog }: FailureEvidence): boolean {
  return catalog.environment.kind === 'local';
}

/** A job can make a path, or anything else, out of a row. What its request spells out came from the catalog (P10). */
export function quote({ discretion, submission }: FailureEvidence, text: string): string {
  const request = JSON.stringify(submission.request);
  const isInRequest = (part: string): boolean => request.includes(part.replace(/^file:\/*/, '/'));
  if (discretion.samples || isInRequest(text)) return text;
  const folders = [...text.matchAll(/\//g)].map(({ index }) => text.slice(0, index + 1));
  return (folders.findLast(isInRequest) ?? '') + LEFT_OUT;
}
