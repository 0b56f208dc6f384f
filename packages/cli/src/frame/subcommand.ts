import type { Declaration, ExitCode } from './declaration.ts';
import type { Invocation } from './invocation.ts';
import type { OptionsOf } from './options.ts';

export interface Subcommand extends Declaration {
  /** Left out by a command that only holds others. */
  run?: (invocation: Invocation, parsed: Record<string, unknown>) => Promise<ExitCode>;
}

/** Returning no exit code means 0. */
type Action<Options> = (invocation: Invocation, options: Options) => Promise<ExitCode | void> | ExitCode | undefined;

/** Joins a declaration to an action that can take the options which it declares. */
export function withAction<Command extends Declaration>(
  declaration: Command,
  load: (options: OptionsOf<Command>) => Promise<{ action: Action<OptionsOf<Command>> }>,
): Subcommand {
  return {
    ...declaration,
    async run(invocation, parsed) {
      // Commander has parsed the command line by this very declaration.
      const options = parsed as OptionsOf<Command>;
      const { action } = await load(options);
      return (await action(invocation, options)) ?? 0;
    },
  };
}
