import { messageOf, SECOND_MS } from '@runyard/core';
import { diagnose } from '@runyard/insights';
import type { ClosedAttempt, Event, Ports } from '@runyard/reconciler';
import { Activity, renderEvent, renderFailure, type Setting } from '@runyard/views';
import type { Printer } from '../frame/printer.ts';
import { localSecrets } from '../ports/system.ts';

/** Shows events: as lines that stay and, on a terminal, as a short list of what is under way. */
export class ProgressDisplay {
  readonly #output: Printer;
  readonly #setting: Setting;
  readonly #ports: Ports;
  readonly #activity: Activity;
  readonly #ticker: NodeJS.Timeout | undefined;
  readonly #diagnosed = new Set<string>();
  /** Keeps lines in order while one of them waits for a log. */
  #printed = Promise.resolve();

  constructor(output: Printer, setting: Setting, ports: Ports) {
    this.#output = output;
    this.#setting = setting;
    this.#ports = ports;
    this.#activity = new Activity(setting);
    this.#ticker = output.isLive ? setInterval(() => this.#redraw(), SECOND_MS / 4) : undefined;
    process.once('SIGINT', this.#onInterrupt);
  }

  show(event: Event): void {
    const output = this.#output;
    this.#activity.observe(event, this.#ports.clock.now());
    if (output.isLive && (event.kind === 'job-run' || event.kind === 'run-waiting')) return;
    this.#printed = this.#printed.then(async () => {
      output.progress(renderEvent(event, this.#setting, output.progressStyle));
      if (event.kind === 'attempt-ended') await this.#diagnose(event.attempt);
    });
  }

  async close(): Promise<void> {
    await this.#printed;
    clearInterval(this.#ticker);
    process.off('SIGINT', this.#onInterrupt);
    this.#output.live([]);
  }

  /** Each way in which a job fails is explained once, however many retries and run times share it. */
  async #diagnose(attempt: ClosedAttempt): Promise<void> {
    if (attempt.ending.outcome !== 'failed' && attempt.ending.outcome !== 'cancelled') return;
    const sources = { catalog: this.#setting.catalog, ports: this.#ports, secrets: localSecrets(process.env) };
    try {
      const diagnosis = await diagnose(sources, attempt);
      const way = JSON.stringify([
        attempt.job,
        diagnosis.finding?.signature,
        diagnosis.exception?.type,
        diagnosis.frame,
      ]);
      if (!diagnosis.finding || this.#diagnosed.has(way)) return;
      this.#diagnosed.add(way);
      this.#output.progress(renderFailure(diagnosis, this.#setting, this.#output.progressStyle));
    } catch (error) {
      // An explanation is a courtesy, and its failure must not take the pass's own report with it.
      this.#output.progress(`The attempt ${attempt.id} could not be diagnosed: ${messageOf(error)}`);
    }
  }

  #redraw(): void {
    this.#output.live(this.#activity.lines(this.#ports.clock.now(), this.#output.progressStyle));
  }

  /** A pass may die anywhere (P7), so there is nothing to wind down. Dying of the signal also stops a calling script. */
  readonly #onInterrupt = (): void => {
    this.#output.live([]);
    this.#output.progress(
      `\nInterrupted. Job runs carry on. To pick them up: runyard reconcile --wait${this.#setting.flags}`,
    );
    process.kill(process.pid, 'SIGINT');
  };
}
