import { messageOf } from '@runyard/core';
import type { EmrRun, Executor, Outcome } from '../emr/state.ts';

export interface Script extends Partial<Outcome> {
  /** By `s3://` location. */
  files?: Record<string, Uint8Array | string>;
}

/** An executor that writes a script's files and then ends as it says, by default in `SUCCESS`. */
export function scripted(
  scriptFor: (run: EmrRun) => Script | Promise<Script>,
  write: (location: string, body: Uint8Array | string) => Promise<void>,
): Executor {
  async function play(run: EmrRun): Promise<Outcome> {
    const { files = {}, state = 'SUCCESS', stateDetails } = await scriptFor(run);
    for (const [location, body] of Object.entries(files)) await write(location, body);
    return { state, stateDetails };
  }
  return (run, finish) => {
    play(run).then(finish, (error: unknown) => {
      finish({ state: 'FAILED', stateDetails: `The test's script failed: ${messageOf(error)}` });
    });
  };
}

/** The argument that follows a flag, such as `--output`, in a job run's request. */
export function argumentAfter(run: EmrRun, flag: string): string {
  const { jobDriver } = run.request;
  const list = 'sparkSubmit' in jobDriver ? (jobDriver.sparkSubmit.entryPointArguments ?? []) : [];
  const value = list.includes(flag) ? list[list.indexOf(flag) + 1] : undefined;
  if (value === undefined) throw new Error(`job run ${run.request.name} has no argument ${flag}`);
  return value;
}
