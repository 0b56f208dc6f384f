import { counted } from '@runyard/core';
import { changesResources, type Outcome } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { titleOf, type Setting } from '../setting.ts';
import { renderSections, standingSections } from './standing.ts';

/** How an operation left things. Its steps were shown as they happened. */
export function renderOutcome(outcome: Outcome, setting: Setting, style: Style): string {
  const lines = [style.colors.bold(`${titleOf(setting)}: ${tallyOutcome(outcome)}.`)];
  if (outcome.timedOut) lines.push('The wait ran out, and nothing was cancelled for that.');
  const isQueued = outcome.waiting.some(({ stuck }) => !stuck);
  if (outcome.open.length + outcome.pending.length > 0 || outcome.timedOut || isQueued) {
    lines.push(`The next pass carries on from here: runyard reconcile --wait${setting.flags}`);
  }
  return [...renderSections(standingSections(outcome, setting), style), lines.join('\n')].join('\n\n');
}

/** Such as `2 changes, 3 published, 1 waiting`. */
export function tallyOutcome({ steps, ended, failed, open, waiting, pending, problems }: Outcome): string {
  const endedAs = (outcome: string): number => ended.filter(({ attempt }) => attempt.ending.outcome === outcome).length;
  const counts: [count: number, noun: string, plural?: string][] = [
    [steps.filter(changesResources).length, 'change'],
    [endedAs('published'), 'run published', 'runs published'],
    [endedAs('superseded'), 'superseded', 'superseded'],
    [endedAs('cancelled'), 'cancelled', 'cancelled'],
    [steps.filter(({ kind }) => kind === 'skip-runs').length, 'skip'],
    [failed.length, 'failed', 'failed'],
    [open.length, 'open', 'open'],
    [waiting.length + pending.length, 'waiting', 'waiting'],
    [problems.length, 'error'],
  ];
  const parts = counts.filter(([count]) => count > 0).map((part) => counted(...part));
  return parts.join(', ') || 'nothing to do';
}
