import { formatDuration, msBetween } from '@runyard/core';
import type { EndedAttempt, Event, Problem, Step } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { oneLine, plainText } from '../terminal/text.ts';
import { runName, type Setting } from '../setting.ts';
import { wordsFor } from './steps.ts';

type Colour = 'green' | 'yellow' | 'red' | 'cyan';

const VERB_WIDTH = 11;
/** Steps that nobody asked for, or that lose something, come with their reason. */
const EXPLAINED = /^(repair-|retire-|drain-|replace-|skip-|cancel-|adopt-run|delete-data)/;

/** The lines that an event adds to the progress of a command. Not every event has any. */
export function renderEvent(event: Event, setting: Setting, style: Style): string {
  switch (event.kind) {
    case 'step':
      return isRoutine(event.step) ? '' : renderStep(event.step, setting, style);
    case 'job-run':
      // The end of a job run is told by what follows from it.
      return event.state === 'RUNNING' && event.purpose === 'main'
        ? line('Running', 'cyan', runName(setting, event), style)
        : '';
    case 'attempt-ended':
      return renderEnding(event, setting, style);
    case 'run-waiting':
      return line('Waiting', event.stuck ? 'yellow' : 'cyan', `${runName(setting, event)}: ${event.reason}`, style);
    case 'waiting-for-lease':
      return line('Waiting', 'cyan', `for the pass of ${event.holder} to end`, style);
    case 'problem':
      return renderProblem(event, style);
    case 'warning':
      return line('Warning', 'yellow', event.message, style);
  }
}

function renderStep(step: Step, setting: Setting, style: Style): string {
  const { effect, pastVerb, object, details } = wordsFor(step, setting);
  const isExplained = EXPLAINED.test(step.kind);
  const colour =
    isExplained || effect === 'remove' ? 'yellow' : effect === 'run' && step.kind !== 'publish' ? 'cyan' : 'green';
  const head = line(pastVerb, colour, isExplained ? `${object}: ${step.reason}` : object, style);
  return [head, ...details.map((detail) => indented(oneLine(detail)))].join('\n');
}

/** Puts text below an event's own. */
export function indented(text: string): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(VERB_WIDTH + 1));
}

/** A step that the next one implies. */
function isRoutine(step: Step): boolean {
  if (step.kind === 'queue-runs') return step.runTimes.length === 1;
  return step.kind === 'verify-output' || (step.kind === 'start-attempt' && step.number === 1);
}

function renderProblem({ subject, message, hint, transient }: Problem, style: Style): string {
  const head = transient
    ? line('Delayed', 'yellow', `${subject}: ${message}`, style)
    : line('Error', 'red', `${subject}: ${message}`, style);
  return hint === undefined ? head : `${head}\n${indented(plainText(hint))}`;
}

function renderEnding({ attempt, retryAt }: EndedAttempt, setting: Setting, style: Style): string {
  const { ending } = attempt;
  const name = runName(setting, attempt);
  const checks = attempt.checks
    .filter(({ passed }) => !passed)
    .flatMap(({ output, check, severity, detail, samples }) => [
      severity === 'warn'
        ? line('Warning', 'yellow', `${name}: the check \`${check}\` on ${output} failed: ${detail}`, style)
        : indented(oneLine(`${check} on ${output}: ${detail}`)),
      ...samples.map((row) => indented(style.colors.dim(`  ${oneLine(row)}`))),
    ]);

  switch (ending.outcome) {
    case 'published':
      // One with outputs has said what it published.
      return [...(attempt.outputs.length === 0 ? [line('Succeeded', 'green', name, style)] : []), ...checks].join('\n');
    case 'superseded':
      return line('Superseded', 'yellow', `${name}: ${ending.message}`, style);
    case 'cancelled':
      return line('Cancelled', 'yellow', `${name}: ${ending.message}`, style);
    case 'failed': {
      const retry =
        retryAt && `Attempt ${attempt.number + 1} follows in ${formatDuration(msBetween(attempt.endedAt, retryAt))}.`;
      const head = line('Failed', retry ? 'yellow' : 'red', `${name}: ${ending.message}`, style);
      return [head, ...checks, ...(retry ? [indented(retry)] : [])].join('\n');
    }
  }
}

function line(verb: string, colour: Colour, text: string, { colors }: Style): string {
  return `${colors.bold(colors[colour](verb.padStart(VERB_WIDTH)))} ${indented(plainText(text)).trimStart()}`;
}
