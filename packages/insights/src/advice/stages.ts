import type { TaskEnd } from './events.ts';

export interface TaskFacts {
  ms: number;
  rows: number;
  shuffleBytes: number;
}

/** The tasks of one stage that succeeded. */
export interface StageProfile {
  id: number;
  /** Spark's name for it: the action, and where it was called. */
  name: string;
  tasks: number;
  median: TaskFacts;
  longest: TaskFacts;
  shuffleBytes: number;
  spilledBytes: number;
}

/** Medians come from an even sample of at most this many tasks, so that a stage of millions takes no more memory. */
const SAMPLE_SIZE = 4096;

export class StageTally {
  #sample: TaskFacts[] = [];
  #stride = 1;
  #longest: TaskFacts = { ms: 0, rows: 0, shuffleBytes: 0 };
  readonly #sums = { tasks: 0, shuffleBytes: 0, spilledBytes: 0 };

  add(metrics: NonNullable<TaskEnd['Task Metrics']>): void {
    const read = metrics['Shuffle Read Metrics'];
    const task = {
      ms: metrics['Executor Run Time'],
      rows: read['Total Records Read'] + metrics['Input Metrics']['Records Read'],
      shuffleBytes: read['Local Bytes Read'] + read['Remote Bytes Read'],
    };
    if (task.ms >= this.#longest.ms) this.#longest = task;
    if (this.#sums.tasks++ % this.#stride === 0) this.#sample.push(task);
    if (this.#sample.length > SAMPLE_SIZE) {
      this.#sample = this.#sample.filter((_, index) => index % 2 === 0);
      this.#stride *= 2;
    }
    this.#sums.shuffleBytes += task.shuffleBytes;
    this.#sums.spilledBytes += metrics['Disk Bytes Spilled'];
  }

  finish(id: number, name: string): StageProfile {
    const medianOf = (fact: keyof TaskFacts): number =>
      this.#sample.map((task) => task[fact]).sort((a, b) => a - b)[(this.#sample.length - 1) >> 1] ?? 0;
    const median = { ms: medianOf('ms'), rows: medianOf('rows'), shuffleBytes: medianOf('shuffleBytes') };
    return { id, name, median, longest: this.#longest, ...this.#sums };
  }
}
