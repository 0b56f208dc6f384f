import type { Invocation } from './invocation.ts';
import { Printer } from './printer.ts';
import type { Subcommand } from './subcommand.ts';

/** Loads a command's action and runs it. Whatever it throws becomes one message and exit code 1. */
export async function invoke(
  subcommand: Subcommand,
  options: Record<string, unknown>,
  { json, ...flags }: Omit<Invocation, 'output'> & { json: boolean },
): Promise<number> {
  const output = new Printer({ json, stdout: process.stdout, stderr: process.stderr, env: process.env });
  try {
    return (await subcommand.run?.({ ...flags, output }, options)) ?? 0;
  } catch (error) {
    const { reportFailure } = await import('./failure.ts');
    reportFailure(error, output);
    return 1;
  } finally {
    output.live([]);
  }
}
