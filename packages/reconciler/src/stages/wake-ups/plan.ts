import type { WakeUpStep } from '../../events/steps.ts';
import type { WakeUp } from '../../ports/index.ts';

/** `live`: the names that the scheduler has. `changed`: those of the wanted ones that were found altered. */
export function planWakeUps(
  wanted: readonly WakeUp[],
  live: ReadonlySet<string>,
  changed: readonly WakeUp[],
): WakeUpStep[] {
  const names = new Set(wanted.map(({ name }) => name));
  const put =
    (reason: string) =>
    (wakeUp: WakeUp): WakeUpStep => ({ kind: 'put-wake-up', wakeUp, reason });
  return [
    ...wanted.filter(({ name }) => !live.has(name)).map(put('a job fires at these times')),
    ...changed.map(put('someone changed it')),
    ...[...live]
      .filter((name) => !names.has(name))
      .map((name): WakeUpStep => ({ kind: 'remove-wake-up', name, reason: 'no job fires at its times' })),
  ];
}
