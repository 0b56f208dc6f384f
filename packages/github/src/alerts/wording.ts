import { hideSecrets } from '@runyard/core';
import type { Alert } from '@runyard/reconciler';

const TROUBLE = { failure: 'failed', check: 'failed a check', deadline: 'missed its deadline' } as const;

/** Slack shortens a text past 4,000 characters, and the first lines of a failure say the most. */
const MESSAGE_LIMIT = 2500;

export function headlineOf(alert: Alert): string {
  const what = alert.state === 'recovered' ? 'has recovered' : TROUBLE[alert.kind];
  return `${alert.job} ${what} in ${alert.environment} (run time ${alert.runTime.replace('.000Z', 'Z')})`;
}

/** The alert's own message, which may quote a job's log. */
export function detailOf(alert: Alert): string {
  const characters = Array.from(hideSecrets(alert.message).trim());
  return characters.slice(0, MESSAGE_LIMIT).join('') + (characters.length > MESSAGE_LIMIT ? '…' : '');
}

export function nextCommandOf(alert: Alert): string {
  return `runyard ${alert.kind === 'deadline' ? 'status -s' : 'diagnose'} ${alert.job} -e ${alert.environment}`;
}
