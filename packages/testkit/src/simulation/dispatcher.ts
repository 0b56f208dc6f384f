import { setImmediate as everyoneIsBlocked } from 'node:timers/promises';
import { SECOND_MS, ServiceTime } from '@runyard/core';
import { PortError, type Ports } from '@runyard/reconciler';
import type { MemoryMachine } from '../memory/machine.ts';
import type { Random } from '../memory/random.ts';
import type { Account, Checkout } from '../world/account.ts';
import { intercepted, type PortCall } from '../world/calls.ts';
import { inPart, inUnknownState, LONGEST_PAUSE_MS, throttled, type Fault, type Faults } from './faults.ts';

export interface Process {
  /** Such as `#4 gc`. */
  label: string;
  operation: string;
  checkout: Checkout;
  startedAtMs: number;
  pausedUntilMs?: number;
  hasCredentials: boolean;
  end(): void;
}

/** One call, as it takes effect. */
export interface Effect {
  process: Process;
  call: PortCall;
  /** Whether the process held the lease when it made the call. */
  wasCovered: boolean;
  /** It did, and has lost the lease since. */
  isLate: boolean;
}

export interface Watcher {
  before(effect: Effect): void;
  after(effect: Effect, reply: unknown): void;
  struck(fault: Fault, process: Process, call: PortCall): void;
}

interface Task {
  process: Process;
  notBeforeMs: number;
  run: () => void | Promise<void>;
}

interface Request {
  process: Process;
  call: PortCall;
  wasCovered: boolean;
  proceed: (args?: unknown[]) => Promise<unknown>;
  settle: (reply: Promise<unknown>) => void;
}

/** Runs processes side by side. It lets one call through at a time, chosen by the seed, so every run can be replayed. */
export class Dispatcher {
  readonly processes = new Set<Process>();
  /** Left out once the world has healed. */
  faults: Faults | undefined;
  /** Whether calls take no time, so that nothing falls due between two passes. */
  isInstant = false;
  #tasks: Task[] = [];
  #leaseHolder: Process | undefined;
  #started = 0;

  constructor(
    private readonly account: Account,
    private readonly random: Random,
    private readonly watcher: Watcher,
  ) {}

  /** Gives a new process, and the ports for it to work through. */
  start(operation: string, checkout: Checkout, machine: MemoryMachine, skewMs: number): [Process, Ports] {
    const { clock } = this.account;
    const host = machine.startProcess();
    const process: Process = {
      label: `#${++this.#started} ${operation}`,
      operation,
      checkout,
      startedAtMs: clock.nowMs,
      hasCredentials: true,
      end: () => {
        machine.endProcess(host);
        this.processes.delete(process);
        this.#tasks = this.#tasks.filter((task) => task.process !== process);
      },
    };
    this.processes.add(process);
    const time = new ServiceTime(undefined, () => clock.nowMs + skewMs);
    const dateHeader = (): string => new Date(clock.nowMs).toUTCString();
    // As the command does, by checking its credentials first.
    time.asking()(dateHeader());
    const ports = intercepted(this.account.portsFor(checkout, host), (call, send) => {
      const wasCovered = this.#leaseHolder === process;
      const replied = time.asking();
      const proceed: typeof send = (args) => send(args).finally(() => replied(dateHeader()));
      return new Promise((settle) => {
        this.#enqueue(process, 0, () => this.#serve({ process, call, wasCovered, proceed, settle }));
      });
    });
    // A timer may always fire late. Here that also spares thousands of polls that would find nothing.
    const sleep = (ms: number): Promise<void> =>
      new Promise((wake) => {
        this.#enqueue(process, ms + this.random.between(0, 30 * SECOND_MS), wake);
      });
    const every = (ms: number, tick: () => void): (() => void) => {
      const run = (): void => {
        this.#enqueue(process, ms, run);
        tick();
      };
      this.#enqueue(process, ms, run);
      return () => void (this.#tasks = this.#tasks.filter((task) => task.run !== run));
    };
    return [process, { ...ports, clock: { now: () => time.now(), sleep, every } }];
  }

  /** Lets that much time pass or, without `ms`, as much as it takes for every process to end. */
  async run(ms = Infinity): Promise<void> {
    const { account, random } = this;
    const untilMs = account.clock.nowMs + ms;
    const dueAt = ({ process, notBeforeMs }: Task): number => Math.max(notBeforeMs, process.pausedUntilMs ?? 0);
    for (;;) {
      await everyoneIsBlocked();
      const { nowMs } = account.clock;
      if (nowMs >= untilMs || (ms === Infinity && this.#tasks.length === 0)) return;
      const due = this.#tasks.filter((task) => dueAt(task) <= nowMs);
      if (due.length === 0) {
        account.advance(Math.min(untilMs, ...this.#tasks.map(dueAt)) - nowMs);
        continue;
      }
      const task = random.pick(due);
      this.#tasks.splice(this.#tasks.indexOf(task), 1);
      if (!this.isInstant) account.clock.advance(random.between(1, 60));
      await task.run();
    }
  }

  #enqueue(process: Process, delayMs: number, run: Task['run']): void {
    if (this.processes.has(process))
      this.#tasks.push({ process, notBeforeMs: this.account.clock.nowMs + delayMs, run });
  }

  async #serve(request: Request): Promise<void> {
    const { process, call, proceed, settle } = request;
    const again = (run: Task['run']): void => this.#enqueue(process, 0, run);
    let fault = this.faults?.choose(call);
    if (fault?.startsWith('pause') && process.pausedUntilMs !== undefined) fault = undefined;
    if (fault) this.watcher.struck(fault, process, call);
    if (fault === 'expired credentials') process.hasCredentials = false;
    if (!process.hasCredentials) return settle(Promise.reject(new PortError('credentials', 'The token has expired')));
    if (fault?.startsWith('pause')) {
      process.pausedUntilMs = this.account.clock.nowMs + this.random.between(30 * SECOND_MS, LONGEST_PAUSE_MS);
    }
    if (fault === 'crash before') return process.end();
    if (fault === 'pause before') return again(() => this.#serve(request));
    if (fault === 'slow listing') return this.#enqueue(process, 90 * SECOND_MS, () => this.#serve(request));
    if (fault === 'throttling') return settle(throttled(call));

    const act = fault === 'partial batch' ? () => inPart(call, proceed, this.random) : proceed;
    const { reply } = await this.#takeEffect(request, act);
    switch (fault) {
      case 'crash after':
        return process.end();
      case 'pause after':
        return again(() => settle(reply));
      case 'resend':
        return again(() => this.#serve(request));
      case 'lost reply':
        return settle(Promise.reject(new PortError('transient', `The reply to ${call.name} was lost`)));
      case 'unknown state':
        return settle(reply.then((value) => inUnknownState(value, this.random)));
      case 'not there yet':
        return settle(this.#isBrandNew(call) ? Promise.resolve(undefined) : reply);
      default:
        return settle(reply);
    }
  }

  async #takeEffect(
    { process, call, wasCovered }: Request,
    act: () => Promise<unknown>,
  ): Promise<{ reply: Promise<unknown> }> {
    const effect = { process, call, wasCovered, isLate: wasCovered && this.#leaseHolder !== process };
    this.watcher.before(effect);
    const reply = act();
    const value = await reply.catch((error: unknown) => error);
    if (isAboutLease(call) && wasWritten(value)) this.#leaseHolder = process;
    this.watcher.after(effect, value);
    return { reply };
  }

  #isBrandNew(call: PortCall): boolean {
    const run = this.account.emr.runs.find(({ id }) => call.name === 'engine.getRun' && id === call.args[0].id);
    return run !== undefined && this.account.clock.nowMs - run.createdAt < 30 * SECOND_MS;
  }
}

export function isAboutLease({ args: [location] }: PortCall): boolean {
  return typeof location === 'string' && location.endsWith('/lease.json');
}

export function wasWritten(reply: unknown): boolean {
  return (reply as { kind?: string } | undefined)?.kind === 'written';
}
