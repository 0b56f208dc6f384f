import type { EndedAttempt, Event, Problem } from '../events/events.ts';
import type { Step } from '../events/steps.ts';
import { describeSubject } from '../events/subjects.ts';
import { isTransient } from './errors.ts';
import { failuresIn, type Result } from './results.ts';
import type { Change } from './stage.ts';

/** What one invocation has done, and what its caller has heard. */
export class Journal {
  readonly steps: Step[] = [];
  readonly ended: EndedAttempt[] = [];
  private readonly told = new Map<string, string>();

  constructor(private readonly emit: (event: Event) => void) {}

  tell({ steps = [], news = {} }: Change): void {
    for (const [topic, event] of Object.entries(news)) {
      const text = JSON.stringify(event);
      if (this.told.get(topic) === text) continue;
      this.told.set(topic, text);
      if (event.kind === 'attempt-ended') this.ended.push(event);
      this.emit(event);
    }
    for (const step of steps) {
      this.steps.push(step);
      this.emit({ kind: 'step', step });
    }
  }

  /** One cause often holds up many subjects, in pass after pass, and is told once. */
  tellProblems(results: readonly Result[]): void {
    for (const problem of problemsIn(results)) {
      if (!this.told.has(problem.message)) this.tell({ news: { [problem.message]: { kind: 'problem', ...problem } } });
    }
  }
}

/** Failures in the form that callers get. */
export function problemsIn(results: readonly Result[]): Problem[] {
  return failuresIn(results).map(({ subject, error }) => ({
    subject: describeSubject(subject),
    message: error.message,
    hint: error.hint,
    transient: isTransient(error),
  }));
}
