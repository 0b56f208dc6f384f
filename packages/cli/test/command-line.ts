import { COMMANDS } from '../src/commands/index.ts';
import { buildProgram } from '../src/frame/program.ts';

/** Parses what follows `runyard` in a shell, and runs nothing. It rejects where the real command would refuse the line. */
export async function commandReachedBy(line: string): Promise<string | undefined> {
  const words = line.replace(/ +[>|#&].*/, '').match(/'[^']*'|"[^"]*"|\S+/g) ?? [];
  let reached: string | undefined;
  const program = buildProgram(COMMANDS, async ({ name }) => void (reached = name));
  for (const each of [program, ...program.commands]) each.configureOutput({ writeErr: () => undefined });
  await program.parseAsync(words, { from: 'user' });
  return reached;
}
