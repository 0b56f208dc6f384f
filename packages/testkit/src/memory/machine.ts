import type { Host } from '@runyard/reconciler';
import { Random } from './random.ts';

/** A computer that reconcilers run on. Its processes can see whether one another are alive. */
export class MemoryMachine {
  readonly #name: string;
  readonly #random: Random;
  readonly #alive = new Set<number>();
  #lastPid = 100;

  constructor(name = 'runner', random = new Random(0)) {
    this.#name = name;
    this.#random = random;
  }

  startProcess(): Host {
    const pid = ++this.#lastPid;
    this.#alive.add(pid);
    return {
      name: this.#name,
      pid,
      isAlive: (other) => this.#alive.has(other),
      randomText: (length) => this.#random.text(length),
    };
  }

  endProcess({ pid }: Host): void {
    this.#alive.delete(pid);
  }
}
