import { join } from 'node:path';
import { Project, REPOSITORY_ROOT, type CommandResult } from '@runyard/testkit';

export interface Command {
  program: string;
  args: string[];
  cwd?: string;
  env?: Record<string, string>;
  /** Proof in its output that it did the whole of the work. */
  prints?: RegExp;
}

export function runyard(...args: string[]): Command {
  return { program: process.execPath, args: [join(REPOSITORY_ROOT, 'dist/runyard.js'), ...args] };
}

/** Times a whole process, from its start to its exit. One that fails has no time worth reporting. */
export async function timed(project: Project, command: Command): Promise<CommandResult & { seconds: number }> {
  const { program, args, prints, cwd } = command;
  // Certificates add to every start of Node, which would flatter each ratio to `node -e 0`.
  const env = { ...command.env, NODE_EXTRA_CA_CERTS: undefined };
  const { done } = project.spawn(program, args, { cwd, env });
  // By now the program has just begun. Before, this large process was being forked, which takes as long as a bare Node.
  const started = performance.now();
  const result = await done;
  const seconds = (performance.now() - started) / 1000;
  if (result.exitCode === 0 && prints?.test(result.stdout + result.stderr) !== false) return { ...result, seconds };
  const why = result.exitCode === 0 ? `did not print ${String(prints)}` : `exited with ${result.exitCode}`;
  throw new Error(`${args.join(' ')} ${why}:\n${result.stdout.slice(-2000)}${result.stderr.slice(-2000)}`);
}

/** The median seconds of each contender. They take turns, so that a slow spell of the machine meets them all. */
export async function inTurn<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<number | { seconds: number }>>,
): Promise<Record<Name, number>> {
  const all = (Object.keys(contenders) as Name[]).map((name) => ({ name, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { name, times } of all) {
      const result = await contenders[name]();
      times.push(typeof result === 'number' ? result : result.seconds);
    }
  }
  return Object.fromEntries(all.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/** Does the work in a git repository of its own, and deletes that. */
export async function inProject<Result>(
  options: ConstructorParameters<typeof Project>[0],
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  // Git would otherwise start to pack a large commit in the background, during the measurement.
  const project = new Project({ ...options, files: {} });
  try {
    project.git('config', 'gc.auto', '0');
    project.git('config', 'maintenance.auto', 'false');
    project.write(options?.files ?? {});
    project.commit('Add the catalog');
    project.git('repack', '-d', '--quiet', '--window=0');
    return await work(project);
  } finally {
    project.remove();
  }
}
