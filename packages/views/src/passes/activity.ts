import { formatDuration, type Instant, msBetween } from '@runyard/core';
import type { Event } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { oneLine, padEnd, widthOf } from '../terminal/text.ts';
import { runName, type Setting } from '../setting.ts';

interface ShownRun {
  name: string;
  state: string;
  /** Set once it has an attempt. */
  since?: Instant;
}

const MOST_LINES = 8;

/** What is under way, as the events so far tell it, for the foot of a terminal. */
export class Activity {
  readonly #setting: Setting;
  readonly #runs = new Map<string, ShownRun>();

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  observe(event: Event, now: Instant): void {
    if (event.kind === 'run-waiting') {
      const name = runName(this.#setting, event);
      this.#runs.set(name, { name, state: event.reason });
    } else if (event.kind === 'job-run') {
      const state = event.state === 'SUCCESS' ? 'verifying' : event.state.toLowerCase();
      this.#update(event, event.purpose === 'inspection' ? 'checking rows' : state, now);
    } else if (event.kind === 'attempt-ended') {
      this.#runs.delete(runName(this.#setting, event.attempt));
    } else if (event.kind === 'step' && event.step.kind === 'start-attempt') {
      this.#update(event.step, 'starting', now);
    } else if (event.kind === 'step' && event.step.kind === 'skip-runs') {
      this.#runs.delete(runName(this.#setting, { job: event.step.job, runTime: event.step.from }));
    }
  }

  /** Attempts first, then what waits. */
  lines(now: Instant, { colors }: Style): string[] {
    const runs = [...this.#runs.values()].sort((a, b) => Number(a.since === undefined) - Number(b.since === undefined));
    const shown = runs.slice(0, MOST_LINES);
    const width = Math.max(...shown.map(({ name }) => widthOf(name)));
    const lines = shown.map(({ name, state, since }) =>
      since === undefined
        ? colors.dim(`${'waiting'.padStart(11)} ${padEnd(name, width)}  ${oneLine(state)}`)
        : `${colors.cyan(formatDuration(msBetween(since, now)).padStart(11))} ${padEnd(name, width)}  ${oneLine(state)}`,
    );
    if (runs.length > shown.length) lines.push(colors.dim(`${' '.repeat(12)}and ${runs.length - shown.length} more`));
    return lines;
  }

  #update(run: { job: string; runTime: Instant }, state: string, now: Instant): void {
    const name = runName(this.#setting, run);
    this.#runs.set(name, { name, state, since: this.#runs.get(name)?.since ?? now });
  }
}
