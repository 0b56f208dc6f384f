import { codeLocation } from '@runyard/catalog';
import { openAttempts } from '../../jobs/open-attempt.ts';
import type { Attempt, ClosedAttempt, JobRecord } from '../../ledger/documents/index.ts';
import { inParallel } from '../../parallel.ts';
import { isolated } from '../../pass/results.ts';
import type { Stage, View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { prune } from './prune.ts';

/** As every upload is named: the hash of its content, and its own name. Anything else there is somebody else's. */
const UPLOAD = /^([0-9a-f]{24})\/([^/]+)$/;

/**
 * Deletes uploaded code that no applied job, open attempt or `diagnose` needs. An `apply` cannot come in between, since
 * it uploads and records under the lease too. Jobs share files, so a `gc` of some jobs leaves them all.
 */
export function pruneCode(selection: Selection): Stage {
  return (view, take) =>
    isolated({ kind: 'ledger' }, async () => {
      const { catalog, ledger, ports } = view;
      // Without a ledger nothing seems to be needed.
      if (!selection.isEverything || !ledger.records.deployment) return [];
      ledger.requireAllReadable();
      const folder = codeLocation(catalog.environment, '');
      const records = [...ledger.records.jobs.values()];
      const needed = new Set([
        ...records
          .flatMap(({ applied, borrowed }) => [...(applied?.code ?? []), ...(borrowed?.applied?.code ?? [])])
          .map((key) => key.split('/')[0]),
        ...openAttempts(ledger.records).flatMap(({ attempt }) => hashesIn(attempt)),
      ]);
      // Any version of it: another Runyard may be in the middle of a wait, and looks for a file only once.
      const inspector = (await ports.repository.inspector()).key.split('/').at(-1);
      const unused = (await ports.store.list(folder)).flatMap((object) => {
        const [, hash, name] = UPLOAD.exec(object.location.slice(folder.length)) ?? [];
        return hash === undefined || name === inspector || needed.has(hash) ? [] : { ...object, hash };
      });
      if (unused.length === 0) return [];

      const diagnosed = new Set((await inParallel(records, (record) => hashesOfFailures(view, record))).flat());
      const about = { what: 'code', location: folder, reason: 'no job or attempt needs it' } as const;
      return prune(
        take,
        about,
        unused.filter(({ hash }) => !diagnosed.has(hash)),
      );
    });
}

/** `diagnose` quotes the failing line from the copy that ran. */
async function hashesOfFailures({ ledger }: View, { id, last, failures }: JobRecord): Promise<string[]> {
  const hashes: string[] = [];
  for (const failure of [...failures, ...(last?.ending.outcome === 'failed' ? [last] : [])]) {
    const attempt = await ledger.findAttempt(id, failure.runTime, failure.id);
    if (attempt) hashes.push(...hashesIn(attempt));
  }
  return hashes;
}

/** A request may name a file in an argument, a setting or a classification, so all of it is searched. */
function hashesIn({ main, inspection }: Attempt | ClosedAttempt): string[] {
  return JSON.stringify([main.request, inspection?.request]).match(/(?<=code\/)[0-9a-f]{24}(?=\/)/g) ?? [];
}
