import { isDeepStrictEqual } from 'node:util';
import { addMs, type Instant, messageOf, MINUTE_MS } from '@runyard/core';
import { LeaseLost } from '../lease/lease.ts';
import type { AlertEntry } from '../ledger/documents/index.ts';
import { recordsByName } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import type { AlertSink } from '../ports/index.ts';
import { newsFor, planEntries } from './plan.ts';
import { troublesOf } from './troubles.ts';

/** A failed backfill must not bury its owner. The rest follow with later passes. */
const MOST_PER_PASS = 10;

/** Tells the targets of each trouble once, and once more when it is over. It comes last, so it delays no publication. */
export class Alerter {
  private readonly restingUntil = new Map<string, Instant>();

  constructor(private readonly session: Session) {}

  async send(): Promise<void> {
    const { catalog, ledger, ports } = this.session;
    if (ports.alerts.length === 0) return;
    ledger.requireReadable(ledger.layout.alerts);
    const records = recordsByName(this.session);
    const now = this.session.now();
    const troubles = [...catalog.jobs.values()].flatMap((job) => {
      const record = records.get(job.name);
      return record ? troublesOf(job, record, now) : [];
    });
    const isKnown = ({ key }: AlertEntry): boolean => ledger.records.jobs.has(key.slice(0, key.indexOf('/')));
    await this.save(planEntries(this.entries(), troubles, isKnown));
    for (const sink of ports.alerts) {
      if ((this.restingUntil.get(sink.name) ?? '') <= now) await this.tell(sink);
    }
    await this.save(
      this.entries().filter((entry) => !entry.recovered || ports.alerts.some(({ name }) => newsFor(entry, name))),
    );
  }

  private async tell(sink: AlertSink): Promise<void> {
    const { name: catalog, environment } = this.session.catalog;
    for (let sent = 0; sent < MOST_PER_PASS; sent += 1) {
      const entry = this.entries().find((candidate) => newsFor(candidate, sink.name));
      const state = entry && newsFor(entry, sink.name);
      if (!entry || !state) return;
      const { key, kind, job, owner, runTime, message } = entry;
      try {
        await sink.send({ key, state, kind, catalog, environment: environment.name, job, owner, runTime, message });
      } catch (error) {
        if (error instanceof LeaseLost) throw error;
        this.restingUntil.set(sink.name, addMs(this.session.now(), MINUTE_MS));
        const warning = `An alert to ${sink.name} is delayed until a later pass: ${messageOf(error)}`;
        this.session.emitChanged(`alerts ${sink.name}`, { kind: 'warning', message: warning });
        return;
      }
      const told = { ...entry.told, [sink.name]: state };
      await this.save(this.entries().map((other) => (other === entry ? { ...entry, told } : other)));
    }
  }

  private entries(): AlertEntry[] {
    return this.session.ledger.records.alerts?.entries ?? [];
  }

  private async save(entries: AlertEntry[]): Promise<void> {
    if (!isDeepStrictEqual(entries, this.entries())) await this.session.ledger.saveAlerts({ entries });
  }
}
