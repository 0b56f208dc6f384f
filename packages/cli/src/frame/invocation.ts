import type { Printer } from './printer.ts';

/** What every command is given: the global flags, and the way to the user. */
export interface Invocation {
  /** As typed, so relative to the working directory. */
  catalogFolder: string;
  environment: string;
  /** False where `environment` is only the default. */
  environmentGiven: boolean;
  output: Printer;
}
