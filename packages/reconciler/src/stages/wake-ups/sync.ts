import type { WakeUpStep } from '../../events/steps.ts';
import type { Subject } from '../../events/subjects.ts';
import { ownSchedule } from '../../jobs/spans.ts';
import { eachIsolated, isolated } from '../../pass/results.ts';
import type { Means, Stage } from '../../pass/stage.ts';
import { inTurns } from '../../pass/turns.ts';
import type { WakeUp } from '../../ports/index.ts';
import { planWakeUps } from './plan.ts';

/** Reading a wake-up costs a call, so a pass that is not thorough checks this many for drift. */
const CHECKED_PER_PASS = 3;

const SUBJECT: Subject = { kind: 'wake-ups' };

/** Keeps the scheduler waking the reconciler whenever a job fires. */
export function syncWakeUps({ thorough }: { thorough: boolean }): Stage {
  return async ({ catalog, ledger, ports: { scheduler } }, take) => {
    const passes = ledger.records.deployment?.passes ?? 0;
    const results = await isolated(SUBJECT, async () => {
      if (!scheduler) return [];
      const schedules = [...catalog.jobs.values()].flatMap((job) => (job.suspend ? [] : (ownSchedule(job) ?? [])));
      const wanted = scheduler.wakeUpsFor(schedules);
      const live = new Set(await scheduler.list());
      const present = wanted.filter(({ name }) => live.has(name));
      const changed: WakeUp[] = [];
      for (const wakeUp of thorough
        ? present
        : inTurns(present, passes * CHECKED_PER_PASS).slice(0, CHECKED_PER_PASS)) {
        if (!(await scheduler.isIntact(wakeUp))) changed.push(wakeUp);
      }
      return eachIsolated(
        planWakeUps(wanted, live, changed),
        () => SUBJECT,
        (step) => take({ steps: [step], act: (means) => execute(means, step) }),
      );
    });
    return [...results, { kind: 'checked', turns: { passes: passes + 1 } }];
  };
}

async function execute({ ports: { scheduler } }: Means, step: WakeUpStep): Promise<void> {
  await (step.kind === 'put-wake-up' ? scheduler?.put(step.wakeUp) : scheduler?.remove(step.name));
}
