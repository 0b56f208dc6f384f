import { hideSecrets } from '@runyard/core';
import type { Alert } from '@runyard/reconciler';

const TROUBLE = {
  failure: 'failed',
  check: 'failed a check',
  deadline: 'missed its deadline',
  held: 'has a table that is held',
  blocking: 'holds up jobs past their deadline',
  catalog: 'is invalid, and is not deployed',
} as const;

/** Slack shortens a text past 4,000 characters, and the first lines of a failure say the most. */
const MESSAGE_LIMIT = 2500;

export function headlineOf(alert: Alert): string {
  const what = {
    firing: TROUBLE[alert.kind],
    recovered: 'has recovered',
    closed: 'has its alert closed, with no recovery,',
  }[alert.state];
  const when = alert.runTime === undefined ? '' : ` (run time ${alert.runTime.replace('.000Z', 'Z')})`;
  return `${alert.job ?? alert.catalog} ${what} in ${alert.environment}${when}`;
}

/** The alert's own message, which may quote a job's log. */
export function detailOf(alert: Alert): string {
  const characters = Array.from(hideSecrets(alert.message).trim());
  return characters.slice(0, MESSAGE_LIMIT).join('') + (characters.length > MESSAGE_LIMIT ? '…' : '');
}

/** What to type next, as the start of a sentence and a command. */
export function nextStepOf({ kind, command = 'status', environment }: Alert): [purpose: string, command: string] {
  return [
    kind === 'held' && command.startsWith('run ') ? 'To free it' : 'To see why',
    `runyard ${command} -e ${environment}`,
  ];
}
