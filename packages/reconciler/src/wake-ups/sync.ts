import type { Session } from '../passes/session.ts';
import type { WakeUpStep } from '../passes/steps.ts';
import { inTurns } from '../passes/turns.ts';
import { ownSchedule } from '../queue/spans.ts';

/** Reading a wake-up costs a call, so a pass checks this many for drift. */
const CHECKED_PER_PASS = 3;

export async function planWakeUps(session: Session, { thorough }: { thorough: boolean }): Promise<WakeUpStep[]> {
  const { scheduler } = session.ports;
  if (!scheduler) return [];
  const schedules = [...session.catalog.jobs.values()].flatMap((job) => (job.suspend ? [] : (ownSchedule(job) ?? [])));
  const wanted = scheduler.wakeUpsFor(schedules);
  const live = new Set(await scheduler.list());

  const steps: WakeUpStep[] = wanted
    .filter(({ name }) => !live.has(name))
    .map((wakeUp) => ({ kind: 'put-wake-up', wakeUp, reason: 'a job fires at these times' }));
  const present = wanted.filter(({ name }) => live.has(name));
  const turn = (session.ledger.records.deployment?.passes ?? 0) * CHECKED_PER_PASS;
  for (const wakeUp of thorough ? present : inTurns(present, turn).slice(0, CHECKED_PER_PASS)) {
    if (!(await scheduler.isIntact(wakeUp))) steps.push({ kind: 'put-wake-up', wakeUp, reason: 'someone changed it' });
  }
  for (const { name } of wanted) live.delete(name);
  for (const name of live) steps.push({ kind: 'remove-wake-up', name, reason: 'no job fires at its times' });
  return steps;
}

export async function syncWakeUps(session: Session, options: { thorough: boolean }): Promise<void> {
  const { scheduler } = session.ports;
  const steps = await session.isolated('wake-ups', () => planWakeUps(session, options));
  await session.each(
    steps ?? [],
    () => 'wake-ups',
    async (step) => {
      await (step.kind === 'put-wake-up' ? scheduler?.put(step.wakeUp) : scheduler?.remove(step.name));
      session.did(step);
    },
  );
}
