import { MARK } from '@runyard/catalog';
// What `recover` does in place of a deploy: it gives the ledger the records that it lacks, and changes nothing else.
import { applicationSubject } from '../../events/subjects.ts';
import { identify } from '../../ledger/identity.ts';
import { ownerOf, ownershipOf } from '../../ownership.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import { isOnMainline } from '../../ports/index.ts';
import { selectionOf } from '../../selection.ts';
import { ApplicationFinder } from '../applications/finder.ts';
import { deployJobs } from '../deploy/jobs.ts';

/** Only from the deployed commit, or from the default branch into an empty ledger. Otherwise the next deploy adds them. */
export const addMissingJobs: Stage = async (view, take, earlier) => {
  const { catalog, ledger, ports } = view;
  const { deployment, jobs } = ledger.records;
  const { repository } = ports;
  const isDeployed = deployment?.commit
    ? deployment.commit === repository.commit
    : await isOnMainline(repository, repository.commit);
  if (!isDeployed || repository.invalid) return [];
  const known = new Set([...jobs.values()].map(({ name }) => name));
  const missing = [...catalog.jobs.values()].filter(
    ({ name, renamedFrom = name }) => !known.has(name) && !known.has(renamedFrom),
  );
  return deployJobs(selectionOf(missing.map(({ name }) => name)))(view, take, earlier);
};

/** Finds the catalog's applications by their marks. One that is not there is left to the next deploy. */
export const findApplications: Stage = (view, take) => {
  const { catalog, ledger } = view;
  const finder = new ApplicationFinder(view);
  const owner = ownerOf(catalog, ledger.records.deployment);
  const { identityOf } = identify(ledger, 'applications', ledger.records.applications, catalog.applications);
  return eachIsolated(catalog.applications.values(), applicationSubject, async (wanted) => {
    const { id, record: known } = identityOf(wanted.name);
    const record = known ?? { id, name: wanted.name };
    const live = await finder.find(wanted, record, '');
    if (!live || ownershipOf(live.tags, owner) !== 'ours') return [];
    // A rename is for a deploy to make. Under a branch's name, the default branch would not find it and make another.
    const name =
      !known && live.tags[MARK.application] === wanted.renamedFrom ? (wanted.renamedFrom ?? record.name) : record.name;
    const results: Result[] = [{ kind: 'ready', subject: applicationSubject({ name }), live }];
    if (record.applicationId === live.id) return results;
    return take({
      results,
      record: (writable) => writable.saveApplication({ id, name, applicationId: live.id }),
    });
  });
};
