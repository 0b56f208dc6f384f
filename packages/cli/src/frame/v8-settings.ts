import { setFlagsFromString } from 'node:v8';

/** Where memory is plentiful V8 lets garbage grow to several times what is in use: a gigabyte, at 10,000 jobs. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}

/** Inlining takes the optimizer longer than it saves a command that ends in a second, and takes the cores it needs. */
export function optimizeForShortRun(): void {
  setFlagsFromString('--no-turbo-inlining');
}
