import type { Catalog } from '@runyard/catalog';
import { addMs, type Instant, messageOf, MINUTE_MS, SECOND_MS } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
import type { AlertEntry } from '../../ledger/documents/index.ts';
import { LeaseLost } from '../../ledger/lease.ts';
import type { Ledger, ReadOnlyLedger } from '../../ledger/ledger.ts';
import { type HasTime, timeFor } from '../../pass/deadline.ts';
import { eachIsolated, isolated } from '../../pass/results.ts';
import type { Change, Means, Stage, View } from '../../pass/stage.ts';
import type { Alert } from '../../ports/index.ts';
import { watchJobs } from './plan-jobs.ts';
import { type AlertMessage, planEntries, planMessages, type Watch } from './plan.ts';

/** An outage of many jobs must not bury their owners. The rest follow with later passes. */
const MOST_PER_PASS = 10;
/** What each target gets of a pass whose deadline is near or past. */
const SENDING_MS = 10 * SECOND_MS;

/**
 * Tells the targets of each trouble once, and once more when it is over. It comes late, so it delays no publication.
 * `others` find the troubles that belong to no job. Their topics hold no `/`.
 */
export function sendAlerts(...others: ((view: View) => Watch)[]): Stage {
  const restingUntil = new Map<string, Instant>();
  return (view, take) =>
    isolated({ kind: 'alerts' }, async () => {
      const { catalog, ledger } = view;
      const { alerts, clock } = view.ports;
      const now = clock.now();
      if (alerts.length > 0) ledger.requireReadable(ledger.layout.alerts);
      const jobs = watchJobs(catalog, ledger.records.jobs, entriesOf(ledger), now);
      const entries = planEntries(entriesOf(ledger), [jobs, ...others.map((watch) => watch(view))], now);
      // The entries first: how a trouble ends is read from the very notes that are dropped once it has.
      if (alerts.length > 0) await take({ record: (writable) => save(writable, entries) });
      const results = await eachIsolated(
        jobs.notes,
        ([id]) => jobSubject(ledger.job(id)),
        ([id, notes]) => take({ record: (writable) => writable.updateJob(id, (record) => ({ ...record, ...notes })) }),
      );
      if (alerts.length === 0) return results;

      for (const { name } of alerts.filter((sink) => (restingUntil.get(sink.name) ?? '') <= now)) {
        const act = async (means: Means): Promise<Change> => {
          const warning = await send(means, catalog, name, timeFor(view, SENDING_MS));
          if (warning === undefined) return {};
          restingUntil.set(name, addMs(clock.now(), MINUTE_MS));
          return { news: { [`alerts ${name}`]: { kind: 'warning', message: warning } } };
        };
        await take({ act });
      }
      const open = entriesOf(ledger).filter(
        (entry) => !entry.end || alerts.some(({ name }) => planMessages([entry], name).length > 0),
      );
      return take({ results, record: (writable) => save(writable, open) });
    });
}

/** It gives a warning if the target did not take a message. */
async function send(
  { ledger, ports }: Means,
  catalog: Catalog,
  target: string,
  hasTime: HasTime,
): Promise<string | undefined> {
  const sink = ports.alerts.find(({ name }) => name === target);
  if (!sink) throw new Error(`There is no alert target ${target}.`);
  const noteHeard = (heard: readonly AlertMessage[]): Promise<void> => {
    const states = new Map(heard.map(({ entry, state }) => [entry.key, state === 'firing' ? state : 'over'] as const));
    const noted = (entry: AlertEntry, state = states.get(entry.key)): AlertEntry =>
      state ? { ...entry, told: { ...entry.told, [target]: state } } : entry;
    return save(
      ledger,
      entriesOf(ledger).map((entry) => noted(entry)),
    );
  };
  if (!sink.amend) await noteHeard(planMessages(entriesOf(ledger), target).filter(({ isQuiet }) => isQuiet));
  for (const message of planMessages(entriesOf(ledger), target).slice(0, MOST_PER_PASS)) {
    if (!hasTime()) break;
    const alert = alertOf(message, catalog);
    try {
      await (message.isQuiet ? sink.amend?.(alert) : sink.send(alert));
    } catch (error) {
      if (error instanceof LeaseLost) throw error;
      return `An alert to ${sink.name} is delayed until a later pass: ${messageOf(error)}`;
    }
    await noteHeard([message]);
  }
  return undefined;
}

function alertOf({ entry, state }: AlertMessage, { name: catalog, environment }: Catalog): Alert {
  const { key, kind, job, owner, runTime, command, end, isRepeat, raisedAt } = entry;
  const { message } = state !== 'firing' && end ? end : entry;
  const repeatedAt = isRepeat ? raisedAt : undefined;
  return {
    key,
    state,
    kind,
    catalog,
    environment: environment.name,
    job,
    owner,
    runTime,
    message,
    command,
    repeatedAt,
  };
}

function entriesOf(ledger: ReadOnlyLedger): AlertEntry[] {
  return ledger.records.alerts?.entries ?? [];
}

async function save(ledger: Ledger, entries: AlertEntry[]): Promise<void> {
  if (!isSameJson(entries, entriesOf(ledger))) await ledger.saveAlerts({ entries });
}

/** A field that is `undefined` is not stored, and so makes no difference. */
function isSameJson(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
