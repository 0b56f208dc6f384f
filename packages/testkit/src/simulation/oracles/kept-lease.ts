import { type Effect, isAboutLease, type Process, wasWritten } from '../dispatcher.ts';

/** Nobody takes the lease from a process that is alive and well, however slow its calls and whatever its clock says. */
export class KeptLease {
  #holder: Process | undefined;
  readonly #struck = new Set<Process>();

  /** After this it may have failed to renew the lease, or to give it back. */
  excuse(process: Process): void {
    this.#struck.add(process);
  }

  after({ call, process }: Effect, reply: unknown): string | undefined {
    if (!isAboutLease(call)) return undefined;
    const holder = this.#holder;
    if (call.name === 'store.removeIfUnchanged' && holder === process) this.#holder = undefined;
    if (!wasWritten(reply)) return undefined;
    this.#holder = process;
    const isRobbed = holder !== undefined && holder !== process && !this.#struck.has(holder);
    return isRobbed ? `${process.label} takes the lease from ${holder.label}, which is alive and well` : undefined;
  }
}
