import type { Rule } from '@runyard/catalog';
import { formatDollars, HOURS_A_MONTH, idleCostPerHour } from '@runyard/emr';

const DEFAULT_IDLE_MINUTES = 15;
/** Up to this, a wait for the next job is a choice that many make. */
const LONG_IDLE_MINUTES = 60;

const pool = 'initialCapacity:\n  Executor:\n    workerCount: 4\n    workerConfiguration: { cpu: 4, memory: 16GB }';

export const idleWarmPool: Rule = {
  name: 'idle-warm-pool',
  severity: 'warning',
  awsOnly: true,
  description:
    'Pre-initialized workers are billed while they wait. If the application never stops, or waits for over an hour, ' +
    'this is a warning with the estimated cost. Otherwise it is a hint.',
  failing: { application: `${pool}\nautoStopConfiguration: { enabled: false }` },
  passing: { application: 'autoStopConfiguration: { enabled: false }' },
  application(application, { environment, report }) {
    const hourly = idleCostPerHour(environment, application);
    if (hourly === 0) return;
    const monthly = formatDollars(hourly * HOURS_A_MONTH);
    const { enabled = true, idleTimeoutMinutes = DEFAULT_IDLE_MINUTES } =
      application.settings.autoStopConfiguration ?? {};
    if (!enabled) {
      report(
        ['autoStopConfiguration', 'enabled'],
        `the warm workers never stop, and cost about ${monthly} a month when idle. Turn auto stop on, or remove "initialCapacity".`,
      );
      return;
    }
    const wait = formatDollars((hourly * idleTimeoutMinutes) / 60);
    const cost = `the warm workers idle for ${idleTimeoutMinutes} minutes after a run: about ${wait} each time, and up to ${monthly} a month.`;
    if (idleTimeoutMinutes > LONG_IDLE_MINUTES)
      report(['autoStopConfiguration', 'idleTimeoutMinutes'], `${cost} Shorten the wait.`);
    else report(['initialCapacity'], `${cost} Keep them only if jobs must start within seconds.`, { severity: 'hint' });
  },
};
