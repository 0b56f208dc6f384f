import type { JobRecord } from '@runyard/reconciler';
import type { Process } from '../dispatcher.ts';
import type { Evidence } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P9: neither a reader nor a consumer is pointed at files that are gone, unless they went after the look at them. */
export function filesAreThere(evidence: Evidence): Oracle {
  const { account, erased } = evidence;
  /** The deleted files that each process's latest listing of their folder did not show. */
  const missed = new Map<Process, Set<string>>();
  const listed = new Map<Process, Set<string>>();
  /** By attempt, the files that were known to be gone, or were not looked for, when its request was recorded. */
  const goneAtRecording = new Map<string, string[]>();

  const goneFor = (process: Process): string[] =>
    [...erased].flatMap(([file, { isBack }]) => {
      const hasLooked = [...(listed.get(process) ?? [])].some((prefix) => file.startsWith(prefix));
      return isBack || (hasLooked && !missed.get(process)?.has(file)) ? [] : file;
    });

  function lacking(location: string, gone: readonly string[]): string | undefined {
    const own = [...(evidence.writerOf(location)?.locations.values() ?? [])].find((it) => location.startsWith(it));
    const written = account.spark.performances.get(own ?? '')?.written.find((one) => one.location === own);
    return written?.files.find(
      ([file, body]) =>
        file.startsWith(location) &&
        body !== '' &&
        (erased.has(file) ? gone.includes(file) : !account.store.read(file)),
    )?.[0];
  }

  return {
    listed(prefix, { process }) {
      listed.set(process, (listed.get(process) ?? new Set()).add(prefix));
      for (const file of erased.keys())
        if (file.startsWith(prefix)) missed.set(process, (missed.get(process) ?? new Set()).add(file));
    },
    stored(location, { process }) {
      const runs = location.includes('/open/jobs/') ? evidence.document<JobRecord>(location).runs : [];
      for (const { attempt } of runs)
        if (attempt && !goneAtRecording.has(attempt.id)) goneAtRecording.set(attempt.id, goneFor(process));
      return undefined;
    },
    shifted({ key, location }, { process }) {
      const file = location && lacking(location, goneFor(process));
      return file && `${key} is pointed at ${file}, which is gone`;
    },
    started: ({ id, inputs, run: own }, run) =>
      firstOf(run === own ? inputs : [], (input) => {
        const file = lacking(input, goneAtRecording.get(id) ?? []);
        return file && `${id} is started on ${file}, which is gone`;
      }),
  };
}
