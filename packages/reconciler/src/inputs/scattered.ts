import type { Catalog, Job } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { renderJobRun, type RunFacts } from '@runyard/emr';
import type { Pin } from '../ledger/documents/index.ts';
import { waiting, type Waiting } from '../queue/waiting.ts';

export function locationsByInput(pins: readonly Pin[]): Record<string, string[]> {
  const locations: Record<string, string[]> = {};
  for (const { input, location } of pins) (locations[input] ??= []).push(location);
  return locations;
}

/**
 * After `replace: written` or a rollback of some partitions, one slice lies in several attempts' folders. A job that
 * takes a single location then waits for the slice to be published whole, or for its own definition to change.
 */
export function waitIfScattered(
  catalog: Catalog,
  job: Job,
  pins: readonly Pin[],
  facts: Pick<RunFacts, 'code' | 'runTime' | 'commit' | 'jobId'>,
): Waiting | undefined {
  if (new Set(pins.map(({ input, slice }) => `${input} ${slice}`)).size === pins.length) return undefined;
  try {
    // Only rendering knows every place where a job names its inputs.
    const trial = { applicationId: 'trial', attemptId: 'trial', attemptNumber: 1, inputs: locationsByInput(pins) };
    renderJobRun(catalog, job, { ...facts, ...trial });
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const advice = [error.message, error.hint ?? ''].join(' ').replace(/\.? ?$/, '');
    return waiting(advice.charAt(0).toLowerCase() + advice.slice(1), true);
  }
}
