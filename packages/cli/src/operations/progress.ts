import { SECOND_MS } from '@runyard/catalog';
import type { Event, Ports } from '@runyard/reconciler';
import { Activity, renderEvent, type Setting } from '@runyard/views';
import type { Output } from '../frame/output.ts';

/** Shows events: as lines that stay and, on a terminal, as a short list of what is under way. */
export class Progress {
  readonly #output: Output;
  readonly #setting: Setting;
  readonly #ports: Ports;
  readonly #activity: Activity;
  readonly #ticker: NodeJS.Timeout | undefined;
  /** Keeps lines in order while one of them waits for a log. */
  #printed = Promise.resolve();

  constructor(output: Output, setting: Setting, ports: Ports) {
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
    });
  }

  async close(): Promise<void> {
    await this.#printed;
    clearInterval(this.#ticker);
    process.off('SIGINT', this.#onInterrupt);
    this.#output.live([]);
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
