import { applicationSubject } from '../../events/subjects.ts';
import { identify } from '../../ledger/identity.ts';
import { availabilityIn, eachIsolated } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import { type RunMatcher, type Selection, selectionOf } from '../../selection.ts';
import { converge } from './converge.ts';
import { ApplicationFinder } from './finder.ts';
import { pruneApplications } from './prune.ts';

/** Takes each application as far as it can go without waiting, and says whether job runs may start on it. */
export function syncApplications(selection: Selection, { prune }: { prune?: boolean } = {}): Stage {
  return async (view, take) => {
    const { catalog, ledger } = view;
    const finder = new ApplicationFinder(view);
    const { identityOf } = identify(ledger, 'applications', ledger.records.applications, catalog.applications);
    const used = new Set(
      [...catalog.jobs.values()].filter(({ name }) => selection.has(name)).map((job) => job.application),
    );
    const selected = [...catalog.applications.values()].filter(({ name }) => selection.isEverything || used.has(name));
    const results = await eachIsolated(selected, applicationSubject, (wanted) =>
      converge(view, take, finder, wanted, identityOf(wanted.name).id),
    );
    return prune ? [...results, ...(await pruneApplications(view, take, finder, availabilityIn(results)))] : results;
  };
}

/** Only the applications that these runs need in order to start, so a command that merely waits changes none. */
export function syncApplicationsFor(includes: RunMatcher): Stage {
  return (view, take, earlier) => {
    const queued = [...view.ledger.records.jobs.values()].filter((record) =>
      record.runs.some((run) => !run.attempt && includes(record, run)),
    );
    return syncApplications(selectionOf(queued.map(({ name }) => name)))(view, take, earlier);
  };
}
