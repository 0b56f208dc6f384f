import { inParallel } from '../../parallel.ts';
import { type Take, type View, warnings } from '../../pass/stage.ts';

/**
 * The first release recorded no retention, only the fingerprint of each job that it deployed. Until the next deploy, a
 * checkout that has a job otherwise cannot say what may go of its data. This gives the ids of those jobs.
 */
export async function jobsOfUnknownRetention({ catalog, ledger, ports }: View, take: Take): Promise<Set<string>> {
  const { policies, deployment, jobs } = ledger.records;
  if (policies || deployment?.commit === undefined) return new Set();
  const found = await inParallel(jobs.values(), async (record) => {
    const job = catalog.jobs.get(record.name);
    const isKnown =
      !record.applied || (job && (await ports.repository.codeOf(job)).fingerprint === record.applied.fingerprint);
    return isKnown ? [] : [record];
  });
  const unknown = found.flat();
  const names =
    unknown
      .slice(0, 3)
      .map(({ name }) => name)
      .join(', ') + (unknown.length > 3 ? ' and others' : '');
  const message = `This checkout does not have ${names} as deployed, so nothing of theirs is deleted. Deploy once, and any checkout will do.`;
  await take({ news: warnings(unknown.length > 0 ? [message] : []) });
  return new Set(unknown.map(({ id }) => id));
}
