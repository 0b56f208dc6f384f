import type { Catalog, Job, JobCode } from '@runyard/catalog';
import type { Instant, UserError } from '@runyard/core';
import { fence } from '../lease/fence.ts';
import { Lease } from '../lease/lease.ts';
import { Ledger } from '../ledger/ledger.ts';
import type { Ports } from '../ports/index.ts';
import { isIsolable, isTransient } from './errors.ts';
import type { EndedAttempt, Event, Problem } from './events.ts';
import { inParallel } from './parallel.ts';
import type { Step } from './steps.ts';

/** What every operation needs. */
export interface Context {
  catalog: Catalog;
  ports: Ports;
  /** Who is asking, for the lease and the audit trail. */
  actor: string;
  emit: (event: Event) => void;
}

const LEASE_PATIENCE_MS = 30 * 60_000;

/** One invocation: its ports behind the lease, its view of the ledger, and what it has done so far. */
export class Session {
  readonly catalog: Catalog;
  readonly actor: string;
  readonly ports: Ports;
  readonly ledger: Ledger;
  readonly startedAt: Instant;
  readonly steps: Step[] = [];
  readonly ended: EndedAttempt[] = [];
  /** Those of the latest pass. */
  problems: Problem[] = [];

  private readonly lease: Lease;
  private readonly remembered = new Map<string, Promise<unknown>>();
  private readonly turns = new Map<string, Promise<unknown>>();
  private readonly told = new Map<string, string>();
  private leased = false;

  constructor(private readonly context: Context) {
    const { catalog, ports, actor } = context;
    this.catalog = catalog;
    this.actor = actor;
    this.startedAt = ports.clock.now();
    this.ports = fence(ports, async (access) => {
      // Reads are checked too, which keeps the lease alive through a long verification.
      if (this.leased) await this.lease.check();
      else if (access === 'write') throw new Error('A write was attempted without the lease.');
    });
    this.ledger = new Ledger(this.ports.store, catalog.environment.state, ports.host);
    this.lease = new Lease(ports, this.ledger.layout.lease, actor);
  }

  now(): Instant {
    return this.ports.clock.now();
  }

  /** Takes the lease, reads the ledger, does the work and lets go. */
  async withLease<T>(work: () => Promise<T>, patienceMs = Infinity): Promise<T> {
    await this.lease.acquire(Math.min(patienceMs, LEASE_PATIENCE_MS), (holder) => {
      this.emitChanged('lease', { kind: 'waiting-for-lease', holder });
    });
    this.leased = true;
    this.problems = [];
    try {
      await this.ledger.refresh();
      return await work();
    } finally {
      this.leased = false;
      await this.lease.release();
    }
  }

  emit(event: Event): void {
    if (event.kind === 'step') this.steps.push(event.step);
    if (event.kind === 'attempt-ended') this.ended.push(event);
    this.context.emit(event);
  }

  /** Keeps quiet about what the last pass already said of the same topic. */
  emitChanged(topic: string, event: Event): void {
    const text = JSON.stringify(event);
    if (this.told.get(topic) !== text) this.emit(event);
    this.told.set(topic, text);
  }

  did(step: Step): void {
    this.emit({ kind: 'step', step });
  }

  report(subject: string, error: UserError): void {
    const problem = { subject, message: error.message, hint: error.hint, transient: isTransient(error) };
    this.problems.push(problem);
    // One cause often holds up many subjects, in pass after pass.
    if (!this.told.has(problem.message)) this.emitChanged(problem.message, { kind: 'problem', ...problem });
  }

  /** Lets a failure hold up only its own subject. It gives `undefined` if the work failed. */
  async isolated<T>(subject: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isIsolable(error)) throw error;
      this.report(subject, error);
      return undefined;
    }
  }

  /** Works on several items at once, each isolated from the others. */
  each<T>(items: Iterable<T>, subjectOf: (item: T) => string, work: (item: T) => Promise<unknown>): Promise<void> {
    return inParallel(items, (item) => this.isolated(subjectOf(item), () => work(item)));
  }

  /** Does the work once in this session, or again if it failed. */
  once<T>(key: string, work: () => Promise<T>): Promise<T> {
    let result = this.remembered.get(key) as Promise<T> | undefined;
    if (!result) {
      result = work();
      this.remembered.set(key, result);
      result.catch(() => this.remembered.delete(key));
    }
    return result;
  }

  /** Starts the work once all earlier work under this key has ended. */
  inTurn<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = Promise.allSettled([this.turns.get(key)]).then(work);
    this.turns.set(key, result);
    return result;
  }

  codeOf(job: Job): Promise<JobCode> {
    return this.once(`code ${job.name}`, () => this.ports.repository.codeOf(job));
  }
}
