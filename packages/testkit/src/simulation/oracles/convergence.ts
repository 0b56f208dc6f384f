// P7: once the faults have stopped, the world comes to match the catalog, and the ledger to hold nothing open.
import { MARK } from '@runyard/catalog';
import type { JobRecord } from '@runyard/reconciler';
import { cronOf } from '../beats.ts';
import { idOf, nameOf } from '../blueprint.ts';
import { keyOf, type Evidence } from '../evidence.ts';
import { isOurs } from './only-ours.ts';
import { firstOf } from './oracle.ts';

/** What still keeps the world from being at rest, if anything does. */
export function unfinishedWork(evidence: Evidence): string | undefined {
  return openRuns(evidence) ?? applicationDrift(evidence) ?? wakeUpDrift(evidence) ?? pointerDrift(evidence);
}

function openRuns(evidence: Evidence): string | undefined {
  const records = evidence.documentsBelow<JobRecord>('open/jobs/');
  return firstOf(evidence.blueprintOf().jobs, (job) => {
    const [record, twin] = records.filter(({ name }) => idOf(name) === job.id);
    if (twin) return `${job.id} has two records`;
    if (!job.removed && !(record?.applied && record.name === nameOf(job))) return `${job.id} is not applied`;
    // Nothing picks up a forgotten job run whose job has left the catalog.
    const going = evidence.attempts
      .filter(({ run, job: { id } }) => id === job.id && run.endedAt === undefined)
      .filter(({ run }) => !job.removed || !evidence.isFromLapse(run)).length;
    const isStreaming = job.kind === 'stream' && !job.removed;
    if (going !== Number(isStreaming)) return `${job.id} has ${going} job runs going`;
    if (!record || isStreaming) return undefined;
    if (record.outbox.length > 0) return `${job.id} has not told its consumers of a publication`;

    return firstOf(record.runs, ({ runTime, attempt, waiting }) => {
      if (attempt || !waiting?.stuck || job.reads === undefined) return `${job.id} still has ${runTime} to do`;
      // A run time may wait for good, and say so, only for an input that is not there.
      const input = evidence.tables.find((one) => one.job.id === job.reads)?.table.name ?? '';
      const isThere = evidence.endingsOf(job.reads, runTime).some(({ outcome }) => outcome === 'published');
      return isThere && !evidence.undone.has(input) ? `${job.id} waits for ${runTime}: ${waiting.reason}` : undefined;
    });
  });
}

function applicationDrift(evidence: Evidence): string | undefined {
  const ours = evidence.account.emr.applications.filter(({ state, tags }) => state !== 'TERMINATED' && isOurs(tags));
  return firstOf(evidence.blueprintOf().applications, (wanted) => {
    const live = ours.filter(({ tags }) => idOf(tags[MARK.application] ?? '') === wanted.id);
    if (live.length !== (wanted.removed ? 0 : 1)) return `there are ${live.length} applications for ${wanted.id}`;
    return firstOf(live, ({ settings, tags }) => {
      const found = [
        tags[MARK.application],
        settings.type.toUpperCase(),
        settings.releaseLabel,
        parseInt(settings.maximumCapacity?.cpu ?? ''),
        settings.autoStopConfiguration?.idleTimeoutMinutes,
      ].join();
      // Only the ledger knows that a block which the catalog no longer has was Runyard's to take back.
      const idleMinutes =
        wanted.idleMinutes ?? (evidence.lapse ? settings.autoStopConfiguration?.idleTimeoutMinutes : 15);
      const declared = [nameOf(wanted), wanted.type, wanted.releaseLabel, wanted.vcpu, idleMinutes].join();
      return found === declared ? undefined : `the application is ${found}, and the catalog says ${declared}`;
    });
  });
}

function wakeUpDrift(evidence: Evidence): string | undefined {
  const crons = evidence.blueprintOf().jobs.flatMap(({ beat, removed }) => (beat && !removed ? cronOf(beat) : []));
  const wanted = [...new Set(crons)].sort().join();
  const found = [...evidence.account.scheduler.wakeUps.values()]
    .map(({ expression }) => expression)
    .sort()
    .join();
  return found === wanted ? undefined : `the wake-ups are "${found}", and the schedules "${wanted}"`;
}

function pointerDrift(evidence: Evidence): string | undefined {
  // A table whose job has left the catalog is no longer looked after.
  const tables = evidence.tables.filter(({ job }) => !job.removed).map(({ table }) => table.name);
  return firstOf(tables, (table) => {
    const wanted = new Map<string, string>();
    for (const { is, value } of evidence.entriesByTable().get(table) ?? []) {
      if (is === 'pointer' && !value.gone) wanted.set(keyOf(table, value.values), value.source.location + value.path);
    }
    const ours = [...evidence.pointers].filter(([, one]) => one.table === table && evidence.writerOf(one.location));
    return firstOf(new Map<string, unknown>([...wanted, ...ours]).keys(), (key) => {
      const [found = 'nothing', recorded = 'nothing'] = [evidence.pointers.get(key)?.location, wanted.get(key)];
      return found === recorded ? undefined : `${key} shows ${found}, and the ledger says ${recorded}`;
    });
  });
}
