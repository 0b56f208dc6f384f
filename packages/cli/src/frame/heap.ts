import { setFlagsFromString } from 'node:v8';

/**
 * Where memory is plentiful V8 lets garbage grow to three times what is in use, which at 10,000 jobs is a gigabyte.
 * It is for the commands that hold more than a catalog, since loading `node:v8` would slow the shortest ones.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}
