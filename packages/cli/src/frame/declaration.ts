import type { Invocation } from './invocation.ts';

/** A command's name, flags and help. Every one is loaded at start-up, so it imports its action only in `load`. */
export interface Declaration {
  /** Such as `plan`, or `render job` for a command below another. */
  name: string;
  group: Group;
  /** One line for the list of commands, without a full stop. */
  summary: string;
  description: string;
  /** From `<job>` or `[job]` to its help. */
  arguments?: Record<string, string>;
  options?: OptionDeclaration[];
  /** What follows `runyard`, and what it does. */
  examples?: [command: string, effect: string][];
  /** The shape of what `--json` prints. */
  json?: string;
  /** Left out by a command that only holds others. */
  load?: (options: Record<string, unknown>) => Promise<{ action: Action }>;
}

export const GROUPS = ['Write', 'Deploy and run', 'Operate', 'Set up'] as const;
export type Group = (typeof GROUPS)[number];

export interface OptionDeclaration {
  /** As commander spells them: `--at <time>`, `-s, --select <jobs>`, `--no-wait`. */
  flags: string;
  help: string;
  required?: boolean;
  /** It may be given several times, and arrives as a list. */
  repeatable?: boolean;
  /** It takes a whole number of at least this much, and arrives as a number. */
  integerFrom?: number;
  choices?: string[];
  default?: string | number;
  /** The options, in camel case, that cannot be given with it. */
  conflicts?: string[];
}

/** `options` holds the arguments and the options, by their names in camel case. Returning no exit code means 0. */
export type Action = (invocation: Invocation, options: never) => Promise<unknown> | ExitCode | undefined;

export type ExitCode = 0 | 1 | 2;
