import type { Random } from '../memory/random.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Evidence } from './evidence.ts';
import type { Referee } from './referee.ts';

/** Copies the ledger after some of its writes, and once puts a copy back. To lose it is to put back the empty one. */
export class Amnesia {
  readonly #copies: { atMs: number; restore: () => void }[] = [];

  constructor(
    private readonly evidence: Evidence,
    private readonly referee: Referee,
    private readonly random: Random,
  ) {
    this.#copy();
    referee.afterStoring = () => {
      if (!evidence.lapse && random.chance(0.05)) this.#copy();
    };
  }

  /** Stops every process first, as the manual asks. It says what it did. */
  strike({ processes }: Dispatcher): string {
    const { evidence, random } = this;
    const [empty, ...copies] = this.#copies;
    const copy = copies.length === 0 || random.chance(0.35) ? empty : random.pick(copies.slice(-random.pick([2, 99])));
    if (!copy) throw new Error('There is no copy of the ledger');
    for (const process of processes) process.end();
    copy.restore();
    const hasEnded = (id: string, job: string): boolean => evidence.endingsOf(job).some((it) => it.attemptId === id);
    evidence.lapse = {
      fromMs: copy.atMs,
      atMs: evidence.account.clock.nowMs,
      forgotten: new Set(evidence.attempts.filter(({ id, job }) => !hasEnded(id, job.id))),
    };
    return copy === empty ? 'the ledger is lost' : 'the ledger is restored';
  }

  #copy(): void {
    const { account, asks, deployed } = this.evidence;
    const [restoreFiles, rewindOracles] = [account.backUp(), this.referee.backedUp()];
    const [accepted, deploys] = [asks.filter(({ isAccepted }) => isAccepted), deployed.length];
    const restore = (): void => {
      restoreFiles();
      rewindOracles();
      deployed.length = deploys;
      for (const ask of asks) ask.isAccepted = accepted.includes(ask);
    };
    this.#copies.push({ atMs: account.clock.nowMs, restore });
  }
}
