import type { Cadence } from '@runyard/core';
import type { Scheduler, WakeUp } from '@runyard/reconciler';

/** Keeps wake-ups and never fires one. It takes cron text as it is, with no translation. */
export class MemoryScheduler implements Scheduler {
  readonly wakeUps = new Map<string, WakeUp>();

  wakeUpsFor(cadences: readonly Cadence[]): WakeUp[] {
    const wakeUps = cadences.map(({ cron, timezone }) => ({ name: `${cron} ${timezone}`, expression: cron, timezone }));
    return [...new Map(wakeUps.map((wakeUp) => [wakeUp.name, wakeUp])).values()];
  }

  async list(): Promise<string[]> {
    return [...this.wakeUps.keys()];
  }

  async isIntact({ name, expression, timezone }: WakeUp): Promise<boolean> {
    const stored = this.wakeUps.get(name);
    return stored?.expression === expression && stored.timezone === timezone;
  }

  async put(wakeUp: WakeUp): Promise<void> {
    this.wakeUps.set(wakeUp.name, { ...wakeUp });
  }

  async remove(name: string): Promise<void> {
    this.wakeUps.delete(name);
  }
}
