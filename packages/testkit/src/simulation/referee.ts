import type { PortCall } from '../world/calls.ts';
import { isAboutLease, wasWritten, type Effect, type Process, type Watcher } from './dispatcher.ts';
import type { Evidence } from './evidence.ts';
import type { Fault } from './faults.ts';
import { checkedOutput } from './oracles/checked-output.ts';
import { deployedCommit } from './oracles/deployed-commit.ts';
import { droppedPartitions } from './oracles/dropped-partitions.ts';
import { filesAreThere } from './oracles/files-are-there.ts';
import { fittingColumns } from './oracles/fitting-columns.ts';
import { freshLocations } from './oracles/fresh-locations.ts';
import { KeptLease } from './oracles/kept-lease.ts';
import { newerWins } from './oracles/newer-wins.ts';
import { noLostRunTimes } from './oracles/no-lost-run-times.ts';
import { numberedMoves } from './oracles/numbered-moves.ts';
import { onlyOurs } from './oracles/only-ours.ts';
import type { Oracle } from './oracles/oracle.ts';
import { rowsStay } from './oracles/rows-stay.ts';
import { singleRuns } from './oracles/single-runs.ts';
import { traceability } from './oracles/traceability.ts';
import type { Trace } from './trace.ts';

/** A promise, the rule that only the lease holder writes, or that `plan` shows what the next pass does. */
export type Claim = 'P1' | 'P2' | 'P3' | 'P4' | 'P5' | 'P6' | 'P7' | 'P8' | 'P9' | 'P10' | 'lease' | 'plan';

export class Violation extends Error {
  override name = 'Violation';

  constructor(
    readonly claim: Claim,
    message: string,
  ) {
    super(message);
  }
}

/** Far more than any run takes that is getting anywhere. */
const MOST_CALLS = 50_000;

/** Puts every call that takes effect before the oracles, and throws at their first complaint. */
export class Referee implements Watcher {
  /** The writes to EMR Serverless, Glue and Scheduler so far. */
  readonly serviceWrites: string[] = [];
  afterStoring: (() => void) | undefined;
  readonly #oracles: [Claim, Oracle][];
  #lease = new KeptLease();
  #calls = 0;

  constructor(
    private readonly evidence: Evidence,
    private readonly trace: Trace,
  ) {
    this.#oracles = [
      ['P1', checkedOutput(evidence)],
      ['P1', fittingColumns(evidence)],
      ['P2', freshLocations(evidence)],
      ['P3', singleRuns(evidence)],
      ['P4', newerWins(evidence)],
      ['P5', noLostRunTimes(evidence)],
      ['P6', onlyOurs(evidence)],
      ['P6', deployedCommit(evidence)],
      ['P8', traceability(evidence)],
      ['P9', filesAreThere(evidence)],
      ['P9', numberedMoves(evidence)],
      ['P9', droppedPartitions(evidence)],
      ['P10', rowsStay(evidence)],
    ];
  }

  struck(fault: Fault, process: Process, call: PortCall): void {
    this.trace.count(fault);
    if (/^(crash|pause|expired)/.test(fault) || isAboutLease(call)) this.#lease.excuse(process);
    this.trace.call(process, call, `!! ${fault}`);
  }

  before(effect: Effect): void {
    const { call, process, wasCovered } = effect;
    if (++this.#calls > MOST_CALLS) throw new Violation('P7', `${process.label} is not done after ${MOST_CALLS} calls`);
    if (!call.writes || isAboutLease(call)) return;
    if (!wasCovered) throw new Violation('lease', `${process.label} calls ${call.name} without holding the lease`);
    this.#ask((oracle) => oracle.beforeWrite?.(effect));
  }

  after(effect: Effect, reply: unknown): void {
    const { call, process, isLate } = effect;
    const { evidence } = this;
    if (call.name === 'store.list') for (const [, oracle] of this.#oracles) oracle.listed?.(call.args[0], effect);
    if (!call.writes) return;
    this.trace.call(process, call, isLate ? '(late)' : '', reply);
    const robbery = this.#lease.after(effect, reply);
    if (robbery !== undefined) throw new Violation('lease', robbery);
    if (/^(engine|tables|scheduler)/.test(call.name)) this.serviceWrites.push(call.name);
    if (call.name === 'store.put' && wasWritten(reply)) this.#ask((oracle) => oracle.stored?.(call.args[0], effect));
    for (const { attempt, run } of evidence.noticeRuns()) this.#ask((oracle) => oracle.started?.(attempt, run));
    if (call.name === 'store.put') this.afterStoring?.();
    if (!call.name.startsWith('tables.')) return;

    // The known limit. Of Glue's writes only `UpdateTable` takes a condition, so nothing can turn a late one away.
    if (isLate && call.name !== 'tables.updateTable') {
      this.trace.count('late write to Glue');
      evidence.noticeDisturbance();
      return;
    }
    for (const shift of evidence.noticePointers()) {
      evidence.disturbedAtMs.delete(shift.key);
      this.#ask((oracle) => oracle.shifted?.(shift, effect));
      const folder = evidence.writerOf(shift.location ?? '')?.locations.get(shift.table);
      if (folder !== undefined) evidence.published.add(folder);
    }
    this.#ask((oracle) => oracle.tablesChanged?.());
  }

  /** Gives the function to call if this copy of the ledger is put back. */
  backedUp(): () => void {
    const rewinds = this.#oracles.flatMap(([, oracle]) => oracle.backedUp?.() ?? []);
    return () => {
      this.#lease = new KeptLease();
      for (const rewind of rewinds) rewind();
    };
  }

  /** The complaint is returned, since a throw would go to the reconciler that is telling. */
  told(news: unknown): Violation | undefined {
    for (const [claim, oracle] of this.#oracles) {
      const complaint = oracle.told?.(news);
      if (complaint !== undefined) return new Violation(claim, complaint);
    }
    return undefined;
  }

  atRest(): void {
    this.#ask((oracle) => oracle.atRest?.());
  }

  #ask(question: (oracle: Oracle) => string | undefined): void {
    for (const [claim, oracle] of this.#oracles) {
      const complaint = question(oracle);
      // Once the ledger is behind, it is the marks that keep readers from older data.
      if (complaint !== undefined) throw new Violation(claim === 'P4' && this.evidence.lapse ? 'P9' : claim, complaint);
    }
  }
}
