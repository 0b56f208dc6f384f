import { HOUR_MS, MINUTE_MS, SECOND_MS, UserError } from '@runyard/core';
import { changesResources, type Context, type Event, type Outcome, plan, reconcile } from '@runyard/reconciler';
import { MemoryMachine } from '../memory/machine.ts';
import { Random } from '../memory/random.ts';
import { Account, type Checkout } from '../world/account.ts';
import { withStandIn } from '../world/stand-in.ts';
import { Amnesia } from './amnesia.ts';
import { BEGINNINGS, zoneAround } from './beats.ts';
import { definitionsOf, nameOf, randomBlueprint, type Blueprint } from './blueprint.ts';
import { DETOURS, kindOf, randomCheckout } from './checkouts.ts';
import { Dispatcher } from './dispatcher.ts';
import { drill } from './drills.ts';
import { randomEdit, randomSchemaEdit, withSafeColumns } from './edits.ts';
import { eraseFiles, putFilesBack } from './erasures.ts';
import { Evidence } from './evidence.ts';
import { Faults, HOST_SKEWS_MS, LONGEST_LISTING_LAG_MS, SHORTEST_TOKEN_LIFE_MS } from './faults.ts';
import { interlude } from './interludes.ts';
import { OPERATIONS, type Operation } from './operations.ts';
import { unfinishedWork } from './oracles/convergence.ts';
import { untruthIn } from './oracles/true-plan.ts';
import { meddle, moveInNeighbours } from './outsiders.ts';
import { Referee, Violation, type Claim } from './referee.ts';
import { randomScript } from './scripts.ts';
import { Trace } from './trace.ts';

export interface SimulationResult {
  seed: number;
  violation?: { claim: Claim; message: string };
  /** How often each fault struck and each kind of step was taken. */
  counts: Record<string, number>;
}

/** Plays one seed: some hours of trouble with every promise checked at every call, then a recovery. */
export async function simulate(seed: number, print?: (line: string) => void): Promise<SimulationResult> {
  const simulation = new Simulation(new Random(seed), print);
  const { counts } = simulation.trace;
  try {
    await simulation.suffer({ losesLedger: seed % 3 === 0 });
    await simulation.heal({ drills: seed % 10 === 1 });
    return { seed, counts };
  } catch (error) {
    if (!(error instanceof Violation)) throw new Error(`The simulation of seed ${seed} broke`, { cause: error });
    return { seed, counts, violation: { claim: error.claim, message: error.message } };
  }
}

const ACTIONS = 18;
const PLANS = 3;
/** Enough for a day's backlog, one job run at a time. */
const MOST_HEALING_PASSES = 240;

type Action = keyof typeof OPERATIONS | keyof typeof DETOURS | 'commit' | 'reshape' | 'meddle' | 'erase';

/** Most are single. The longer ones set up what chance alone would seldom bring together. */
const EPISODES: Action[][] = [
  ...Array<Action[]>(9).fill(['reconcile']),
  ...Array<Action[]>(3).fill(['commit']),
  ...(['apply', 'run', 'backfill', 'cancel', 'rollback', 'drop', 'gc', 'meddle'] as const).map((action) => [action]),
  ['commit', 'reconcile'],
  ['meddle', 'recover'],
  ['run', 'run', 'reconcile'],
  ['run', 'reconcile', 'run', 'rollback'],
  ['reconcile', 'meddle', 'gc'],
  ['run', 'reconcile', 'gc'],
  ['run', 'drop', 'reconcile', 'rollback'],
  ['run', 'reshape', 'run', 'reconcile'],
  ['reconcile', 'erase', 'meddle', 'reconcile'],
  ['run', 'reconcile', 'erase', 'rollback', 'run'],
  ['branch', 'run', 'reconcile'],
  ['branch', 'backfill', 'gc'],
  ['break', 'reconcile', 'run', 'reconcile', 'gc', 'commit'],
];

/** What comes last before the ledger is lost or restored, and first after that. */
const PRELUDES: Action[][] = [
  [],
  ['run', 'run'],
  ['run', 'reconcile', 'reconcile', 'drop'],
  ['run', 'reconcile', 'run', 'rollback'],
  ['run', 'reconcile', 'reconcile', 'gc'],
];
const AFTERMATHS: Action[][] = [[], [], ['recover'], ['recover'], ['recover', 'rollback'], ['drop', 'reconcile']];

/** From a race within one pass, over one with a paused holder, to a workflow that GitHub forgot for hours. */
const GAPS_MS = [0, 300, 2 * SECOND_MS, 20 * SECOND_MS, 70 * SECOND_MS, 70 * SECOND_MS, 12 * MINUTE_MS, 75 * MINUTE_MS];

class Simulation {
  readonly trace: Trace;
  private readonly account: Account;
  private readonly evidence: Evidence;
  private readonly referee: Referee;
  private readonly dispatcher: Dispatcher;
  private readonly machines: { machine: MemoryMachine; skewMs: number }[];
  private bug: Violation | undefined;

  constructor(
    private readonly random: Random,
    print?: (line: string) => void,
  ) {
    const lasting = (): number => random.pick([0, 0, 20 * SECOND_MS]);
    this.account = new Account({
      now: random.pick(BEGINNINGS),
      emr: {
        timings: {
          createMs: lasting(),
          startMs: lasting(),
          stopMs: lasting(),
          launchMs: lasting(),
          cancelMs: lasting(),
        },
        tokenLifetimeMs: random.pick([Infinity, SHORTEST_TOKEN_LIFE_MS]),
        listingLagMs: random.pick([0, LONGEST_LISTING_LAG_MS]),
        pageSize: random.pick([2, 50, 50]),
      },
    });
    this.trace = new Trace(this.account.clock, print);
    this.evidence = new Evidence(this.account);
    this.referee = new Referee(this.evidence, this.trace);
    this.dispatcher = new Dispatcher(this.account, random, this.referee);
    this.machines = [0, random.pick(HOST_SKEWS_MS)].map((skewMs, index) => ({
      machine: new MemoryMachine(`runner-${index}`, random),
      skewMs,
    }));
  }

  async suffer({ losesLedger }: { losesLedger: boolean }): Promise<void> {
    const { account, evidence, random } = this;
    this.commit(randomBlueprint(random, account.clock.nowMs), 'adds the catalog');
    moveInNeighbours(evidence, random);
    evidence.noticeDisturbance();
    this.dispatcher.faults = new Faults(random);
    account.scriptFor = (job, run) => {
      const script = randomScript(job, random);
      this.trace.say(`${run.id} (${run.request.name}) runs`, script);
      return script;
    };
    const actions: Action[] = [];
    while (actions.length < ACTIONS) actions.push(...random.pick(EPISODES));
    const amnesia = losesLedger ? new Amnesia(evidence, this.referee, random) : undefined;
    const [prelude, lapseAt] = [random.pick(PRELUDES), random.between(ACTIONS / 2, ACTIONS - 1)];
    if (amnesia) actions.splice(lapseAt - prelude.length, prelude.length, ...prelude, ...random.pick(AFTERMATHS));
    for (const [at, action] of actions.entries()) {
      if (amnesia && at === lapseAt) this.happened(amnesia.strike(this.dispatcher));
      this.act(action);
      await this.letRun(random.chance(0.01) ? 5 * HOUR_MS : random.pick(GAPS_MS));
    }
  }

  async heal({ drills }: { drills: boolean }): Promise<void> {
    const { account, evidence, referee } = this;
    const mayRest = evidence.blueprintOf().jobs.some(({ beat, reads }) => beat && reads !== undefined);
    if (mayRest && this.random.chance(0.2)) await this.neglect();
    this.trace.say('The faults stop');
    this.dispatcher.faults = undefined;
    account.scriptFor = () => ({});
    // Passes are minutes apart here. If each job run took several, the schedules could outrun a small application.
    account.emr.timings = { createMs: 0, startMs: 0, stopMs: 0, launchMs: 0, cancelMs: 0 };
    await this.letRun();
    putFilesBack(evidence);
    this.dispatcher.isInstant = true;
    await (drills ? drill : interlude)({
      evidence,
      random: this.random,
      say: (line) => this.trace.say(line),
      commit: (blueprint, description) => this.commit(blueprint, description),
      mend: () => this.commit(evidence.blueprintOf(), 'mends the catalog'),
      wait: (ms) => this.letRun(ms),
      alone: (...args) => this.alone(...args),
    });
    for (let round = 0; round < PLANS; round++) await this.planAndPass();
    await this.letRun(SECOND_MS);
    const blueprint = evidence.blueprintOf();
    const jobs = blueprint.jobs.map((job) => ({ ...withSafeColumns(job), suspend: false }));
    // Once the ledger has forgotten a name that the marks still carry, only `renamedFrom` can claim them.
    const renamed = blueprint.renamed || evidence.lapse !== undefined;
    this.commit({ ...blueprint, jobs, renamed, adopt: true }, 'resumes every job, and adopts what is in the way');

    const pass = (context: Context): Promise<Outcome> => reconcile(context, { prune: true });
    for (let passes = 1; ; passes++) {
      const { problems, pending, steps } = await this.alone('reconcile --prune', pass);
      const busy = steps.find((step) => !changesResources(step))?.kind;
      const unfinished = problems[0]?.message ?? pending[0]?.reason ?? unfinishedWork(evidence) ?? busy;
      if (unfinished === undefined) break;
      this.trace.say(`Not at rest: ${unfinished}`);
      if (passes === MOST_HEALING_PASSES) throw new Violation('P7', `after ${passes} passes, ${unfinished}`);
      await this.letRun((busy === undefined ? 20 : 2) * MINUTE_MS);
    }
    referee.atRest();
    if (zoneAround(account.clock.nowMs)) this.trace.count('a clock change');
    referee.serviceWrites.length = 0;
    await this.alone('reconcile --prune', pass);
    const [write] = referee.serviceWrites;
    if (write !== undefined) throw new Violation('P7', `a pass with nothing to do calls ${write}`);
  }

  /** The first job is suspended and nobody looks for a day, so what waits for it rests when it is resumed. */
  private async neglect(): Promise<void> {
    const blueprint = this.evidence.blueprintOf();
    const jobs = blueprint.jobs.map((job, at) => ({ ...job, suspend: at === 0 }));
    this.commit({ ...blueprint, jobs }, 'suspends the first job');
    for (const hours of [3, 1, 25]) {
      this.act('reconcile');
      await this.letRun(hours * HOUR_MS);
    }
    this.trace.count('a day without a pass');
  }

  private act(action: Action): void {
    const { evidence, random } = this;
    if (action === 'commit') {
      const before = evidence.blueprintOf();
      if (random.chance(0.15)) return this.commit(before, 'edits a script', nameOf(random.pick(before.jobs)));
      const { blueprint, description } = randomEdit(before, random);
      this.commit(blueprint, description);
    } else if (action === 'reshape') {
      const { blueprint, description } = randomSchemaEdit(evidence.blueprintOf(), random);
      this.commit(blueprint, description);
    } else if (action === 'erase') {
      if (eraseFiles(evidence, random)) this.happened('someone deletes files', [...evidence.erased.keys()]);
    } else if (action === 'meddle') {
      const what = meddle(evidence, random);
      if (what !== undefined) this.happened(`someone ${what}`);
    } else if (action === 'branch' || action === 'break') {
      this.trace.say(DETOURS[action](evidence, random));
    } else {
      const checkout = randomCheckout(evidence, action, random);
      this.trace.count(`${action} from ${kindOf(evidence, checkout)}`);
      const operation = OPERATIONS[action]({ evidence, blueprint: evidence.blueprintOf(checkout), random });
      if (operation) this.start(operation, checkout, random.between(0, 1));
    }
  }

  private commit(blueprint: Blueprint, description: string, editedJob?: string): void {
    const { account } = this;
    const code = editedJob === undefined ? {} : { [editedJob]: `print(${account.checkouts.length})\n` };
    const commit = account.commit({ ...definitionsOf(blueprint), code });
    this.evidence.blueprints.set(account.head, blueprint);
    this.trace.say(`Commit ${commit.slice(0, 7)} ${description}`, blueprint);
  }

  private start({ name, options, perform }: Operation, checkout: Checkout, machineIndex: number): void {
    const { machine, skewMs } = this.machines[machineIndex] ?? this.random.pick(this.machines);
    const [process, ports] = this.dispatcher.start(name, checkout, machine, skewMs);
    const { label } = process;
    this.trace.say(`${label} starts on ${ports.host.name} at ${checkout.repository.commit.slice(0, 7)}`, options);
    const emit = (event: Event): void => {
      this.bug ??= this.referee.told(event);
      if (event.kind === 'attempt-ended')
        this.happened(`attempt ${event.attempt.ending.outcome}`, event.attempt.ending);
      else this.happened(event.kind === 'step' ? event.step.kind : event.kind, event);
    };
    void withStandIn({ catalog: checkout.catalog, ports, actor: label, emit })
      .then(perform)
      .catch((error: unknown) => {
        this.trace.say(`${label} fails: ${error instanceof UserError ? error.message : (error as Error).stack}`);
        if (!(error instanceof UserError)) this.bug ??= new Violation('P7', `${label} throws ${String(error)}`);
      })
      .finally(() => {
        this.trace.say(`${label} ends`);
        process.end();
      });
  }

  /** After one more change, `plan` has to show what a single pass then does. */
  private async planAndPass(): Promise<void> {
    const { random } = this;
    this.act(random.pick(['commit', 'commit', 'meddle']));
    // By then listings have caught up, and a dead process's lease has run out, so the pass does not wait for it.
    await this.letRun(random.pick([3, 12, 75]) * MINUTE_MS);
    const planned = await this.alone('plan --prune', (context) => plan(context, { prune: true }));
    const done = await this.alone('reconcile --prune', (context) => reconcile(context, { prune: true, timeoutMs: 0 }));
    for (const { kind } of planned.steps) this.trace.count(`planned ${kind}`);
    const untruth = untruthIn(planned, done);
    if (untruth !== undefined) throw new Violation('plan', untruth);
  }

  /** Runs a command to its end, with nothing beside it. */
  private async alone<T>(
    name: string,
    command: (context: Context) => Promise<T>,
    checkout = this.account.head,
  ): Promise<T> {
    let result: Promise<T> | undefined;
    this.start({ name, perform: (context) => (result = command(context)) }, checkout, 0);
    await this.letRun();
    const [stuck] = this.dispatcher.processes;
    if (stuck || !result) throw new Violation('P7', `${stuck?.label} waits for something that never comes`);
    return result.catch((error: unknown) => {
      throw new Violation('P7', `a pass fails though nothing is wrong: ${String(error)}`);
    });
  }

  private async letRun(ms?: number): Promise<void> {
    await this.dispatcher.run(ms);
    if (this.bug) throw this.bug;
  }

  private happened(what: string, details?: unknown): void {
    this.trace.count(what);
    this.trace.say(`  ${what}`, details);
  }
}
