// The deployed catalog as the ledger keeps it, and as it stands in for one that is invalid.
import type { Catalog, Job, JobCode } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { isStoredAlike, UnreadableDocument } from '../../ledger/codec.ts';
import type { DefinitionsRecord } from '../../ledger/documents/index.ts';
import { type LedgerReader, type OpenRecords, recordsByName } from '../../ledger/reader.ts';
import type { Repository } from '../../ports/index.ts';

interface StandIn extends Pick<Repository, 'commit' | 'codeOf'> {
  catalog: Catalog;
}

export async function definitionsOf(
  { name, environment, applications, jobs }: Catalog,
  { commit, codeOf }: Pick<Repository, 'commit' | 'codeOf'>,
): Promise<DefinitionsRecord> {
  const entries: DefinitionsRecord['jobs'] = [];
  for (const job of jobs.values()) {
    // A stand-in reads no code, and the path would name somebody's machine.
    entries.push({ job: { ...job, folder: '' }, code: await codeOf(job).catch(unreadable) });
  }
  // The others are already filled in where they are used, and one that is not used has no business in the ledger.
  const inQueries = entries.flatMap(({ code }) => code?.expressions ?? []).join(' ');
  const vars = Object.fromEntries(
    Object.entries(environment.vars).filter(([key]) => inQueries.includes(`vars.${key}`)),
  );
  return {
    commit,
    name,
    environment: { ...environment, vars },
    applications: [...applications.values()],
    jobs: entries,
  };
}

/** Its code is in the state already. `spare` may still have a file that is not, and a key is the hash of the content. */
export function standInFor(record: DefinitionsRecord, spare?: (job: string) => Promise<JobCode | undefined>): StandIn {
  const { commit, name, environment } = record;
  const codes = new Map(record.jobs.map(({ job, code }) => [job.name, code]));
  const missing = (job: Job): UserError =>
    new UserError(`The code of ${job.name} is not in the state, and cannot be uploaded until the catalog is valid.`);
  const read = async (job: Job, key: string): Promise<Uint8Array> => {
    const file = (await spare?.(job.name).catch(unreadable))?.files.find((other) => other.key === key);
    if (!file) throw missing(job);
    return file.read();
  };
  const applications = new Map(record.applications.map((application) => [application.name, application]));
  return {
    commit,
    catalog: { name, environment, applications, jobs: new Map(record.jobs.map(({ job }) => [job.name, job])) },
    async codeOf(job) {
      const code = codes.get(job.name);
      if (!code) throw missing(job);
      return { ...code, files: code.files.map((file) => ({ ...file, read: () => read(job, file.key) })) };
    },
  };
}

/**
 * The definitions of the deployed commit, if they can be had. The ledger lacks them if the first release deployed it,
 * or a deploy died early. What `rebuild` then makes of that commit counts only if it is exactly what has been applied.
 */
export async function deployedDefinitions(
  ledger: Pick<LedgerReader, 'definitions'>,
  records: OpenRecords,
  rebuild?: (commit: string) => Promise<DefinitionsRecord | undefined>,
): Promise<DefinitionsRecord | undefined> {
  const commit = records.deployment?.commit;
  if (commit === undefined) return undefined;
  const stored = (await ledger.definitions().catch(damaged))?.value;
  if (stored && (stored.commit === commit || matchesLedger(stored, records))) return stored;
  const rebuilt = await rebuild?.(commit);
  return rebuilt && matchesLedger(rebuilt, records) ? rebuilt : undefined;
}

function matchesLedger({ jobs, applications }: DefinitionsRecord, records: OpenRecords): boolean {
  const deployed = [...records.jobs.values()].map((record) => record.borrowed ?? record);
  const fingerprints = new Map(deployed.flatMap(({ name, applied }) => (applied ? [[name, applied.fingerprint]] : [])));
  const declared = recordsByName(records.applications);
  return (
    jobs.length === fingerprints.size &&
    jobs.every(({ job, code }) => code && code.fingerprint === fingerprints.get(job.name)) &&
    applications.every(({ name, settings, tags }) => isStoredAlike({ settings, tags }, declared.get(name)?.declared))
  );
}

/** Looking and undoing go on without it. The next deploy names it. */
function damaged(error: unknown): undefined {
  if (!(error instanceof UnreadableDocument)) throw error;
  return undefined;
}

function unreadable(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
  return undefined;
}
