import { isDeepStrictEqual } from 'node:util';
import type { Catalog } from '@runyard/catalog';
import { addMs, type Instant, messageOf, MINUTE_MS } from '@runyard/core';
import type { AlertEntry } from '../../ledger/documents/index.ts';
import { LeaseLost } from '../../ledger/lease.ts';
import type { Ledger, ReadOnlyLedger } from '../../ledger/ledger.ts';
import { recordsByName } from '../../ledger/reader.ts';
import { isolated } from '../../pass/results.ts';
import type { Change, Means, Stage } from '../../pass/stage.ts';
import { type AlertMessage, newsFor, planEntries, planMessages } from './plan.ts';
import { troublesOf } from './troubles.ts';

/** Tells the targets of each trouble once, and once more when it is over. It comes late, so it delays no publication. */
export function sendAlerts(): Stage {
  const restingUntil = new Map<string, Instant>();
  return ({ catalog, ledger, ports: { alerts, clock } }, take) =>
    isolated({ kind: 'alerts' }, async () => {
      if (alerts.length === 0) return [];
      ledger.requireReadable(ledger.layout.alerts);
      const records = recordsByName(ledger.records.jobs);
      const now = clock.now();
      const troubles = [...catalog.jobs.values()].flatMap((job) => {
        const record = records.get(job.name);
        return record ? troublesOf(job, record, now) : [];
      });
      const isKnown = ({ key }: AlertEntry): boolean => ledger.records.jobs.has(key.slice(0, key.indexOf('/')));
      await take({ record: (writable) => save(writable, planEntries(entriesOf(ledger), troubles, isKnown)) });

      for (const { name } of alerts.filter((sink) => (restingUntil.get(sink.name) ?? '') <= now)) {
        const messages = planMessages(entriesOf(ledger), name);
        const act = async (means: Means): Promise<Change> => {
          const warning = await send(means, catalog, name, messages);
          if (warning === undefined) return {};
          restingUntil.set(name, addMs(clock.now(), MINUTE_MS));
          return { news: { [`alerts ${name}`]: { kind: 'warning', message: warning } } };
        };
        await take({ act });
      }
      const open = entriesOf(ledger).filter(
        (entry) => !entry.recovered || alerts.some(({ name }) => newsFor(entry, name).length > 0),
      );
      return take({ record: (writable) => save(writable, open) });
    });
}

/** It gives a warning if the target did not take a message. */
async function send(
  { ledger, ports }: Means,
  { name: catalog, environment }: Catalog,
  target: string,
  messages: readonly AlertMessage[],
): Promise<string | undefined> {
  const sink = ports.alerts.find(({ name }) => name === target);
  if (!sink) throw new Error(`There is no alert target ${target}.`);
  for (const { entry, state } of messages) {
    const { key, kind, job, owner, runTime, message } = entry;
    try {
      await sink.send({ key, state, kind, catalog, environment: environment.name, job, owner, runTime, message });
    } catch (error) {
      if (error instanceof LeaseLost) throw error;
      return `An alert to ${sink.name} is delayed until a later pass: ${messageOf(error)}`;
    }
    const told = { ...entry.told, [sink.name]: state };
    await save(
      ledger,
      entriesOf(ledger).map((other) => (other.key === key ? { ...other, told } : other)),
    );
  }
  return undefined;
}

function entriesOf(ledger: ReadOnlyLedger): AlertEntry[] {
  return ledger.records.alerts?.entries ?? [];
}

async function save(ledger: Ledger, entries: AlertEntry[]): Promise<void> {
  if (!isDeepStrictEqual(entries, entriesOf(ledger))) await ledger.saveAlerts({ entries });
}
