/** A command's name, flags and help. Write it `as const`, so that `OptionsOf` can read the flags. */
export interface Declaration {
  /** Such as `plan`, or `render job` for a command below another. */
  name: string;
  group: Group;
  /** One line for the list of commands, without a full stop. */
  summary: string;
  description: string;
  /** From `<job>` or `[job]` to its help. */
  arguments?: Record<string, string>;
  options?: readonly OptionDeclaration[];
  /** What follows `runyard`, and what it does. */
  examples?: readonly (readonly [command: string, effect: string])[];
  /** The shape of what `--json` prints. */
  json?: string;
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
  /** A second value is refused, where otherwise the last one counts. */
  once?: boolean;
  /** It takes a whole number of at least this much, and arrives as a number. */
  integerFrom?: number;
  choices?: readonly string[];
  default?: string | number;
  /** The options, in camel case, that cannot be given with it. */
  conflicts?: readonly string[];
}

export type ExitCode = 0 | 1 | 2;
