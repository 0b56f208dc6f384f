import { logsLocation } from '@runyard/catalog';
import { addMs, formatDuration, groupBy, HOUR_MS, type Instant } from '@runyard/core';
import { openAttempts } from '../../jobs/open-attempt.ts';
import type { Attempt } from '../../ledger/documents/index.ts';
import { isolated } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import type { StoredObject } from '../../ports/index.ts';
import type { Selection } from '../../selection.ts';
import { logRetentionOf, policySources } from '../deploy/plan-policies.ts';
import { prune } from './prune.ts';

/** A job run's folder as the engine names it, or an inspection's report. Anything else there is left alone. */
const LOG = /^(?:(applications\/[^/]+\/)jobs\/[^/]+\/|(inspections\/)[^/]+\.json$)/;

/** Deletes the logs in the state that are past the deployed `retainLogs`. They are not filed by job, so a `gc` of some jobs leaves them. */
export function pruneLogs(selection: Selection): Stage {
  return ({ catalog, ledger, ports }, take) =>
    isolated({ kind: 'ledger' }, async () => {
      const { records } = ledger;
      const { deployment } = records;
      const retainLogsMs = logRetentionOf(policySources(records, catalog, ports.repository.commit));
      if (!selection.isEverything || !deployment || retainLogsMs === undefined) return [];
      ledger.requireAllReadable();
      const folder = logsLocation(catalog.environment);
      const before = addMs(ports.clock.now(), -retainLogsMs);
      const open = openAttempts(records).map(({ attempt }) => attempt);
      const expired = expiredLogs(await ports.store.list(folder), folder, open, before);

      // Noted first, so that `logs` can say why they are gone even if this dies halfway.
      if (expired.size > 0 && before > (deployment.logsPrunedBefore ?? '')) {
        await take({ record: (writable) => writable.saveDeployment({ ...deployment, logsPrunedBefore: before }) });
      }
      const reason = `they are older than ${formatDuration(retainLogsMs)}`;
      for (const [part, objects] of expired)
        await prune(take, { what: 'logs', location: folder + part, reason }, objects);
      return [];
    });
}

/** By the folder of their application, or that of the inspections. A job run's logs go together, once the last is old. */
function expiredLogs(
  objects: readonly StoredObject[],
  folder: string,
  open: readonly Attempt[],
  before: Instant,
): Map<string, StoredObject[]> {
  const inUse = new Set(open.map(({ id }) => `inspections/${id}.json`));
  const bounds = new Map<string, Instant>();
  for (const { request, jobRunId, recordedAt } of open.flatMap(({ main, inspection }) => [main, inspection ?? main])) {
    const part = `applications/${request.applicationId}/`;
    // Until its id is known, any job run of that application since about then may be the one.
    const since = addMs(recordedAt, -HOUR_MS);
    if (jobRunId !== undefined) inUse.add(`${part}jobs/${jobRunId}/`);
    else if (since < (bounds.get(part) ?? before)) bounds.set(part, since);
  }
  const expired = new Map<string, StoredObject[]>();
  const matchOf = (location: string): string[] => LOG.exec(location.slice(folder.length)) ?? [];
  for (const [run, files] of groupBy(objects, ({ location }) => matchOf(location)[0] ?? '')) {
    const [, application, part = application] = matchOf(folder + run);
    if (part === undefined || inUse.has(run)) continue;
    if (files.some(({ modifiedAt }) => modifiedAt >= (bounds.get(part) ?? before))) continue;
    const all = expired.get(part) ?? [];
    for (const file of files) all.push(file);
    expired.set(part, all);
  }
  return expired;
}
