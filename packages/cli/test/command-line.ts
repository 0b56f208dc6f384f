import { COMMANDS } from '../src/declarations/index.ts';
import { buildProgram } from '../src/frame/program.ts';

/** Parses what follows `runyard` in a shell, and runs nothing. It rejects where the real command would refuse the line. */
export async function commandReachedBy(line: string): Promise<string | undefined> {
  const words = line.replace(/ +[>|#&].*/, '').match(/'[^']*'|"[^"]*"|\S+/g) ?? [];
  let reached: string | undefined;
  const program = buildProgram(COMMANDS, async ({ name }) => void (reached = name));
  await program.configureOutput({ writeErr: () => undefined }).parseAsync(words, { from: 'user' });
  return reached;
}
