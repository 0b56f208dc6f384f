import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../../../package.json';
import { GROUPS, type OptionDeclaration } from './declaration.ts';
import type { Subcommand } from './subcommand.ts';

interface GlobalFlags {
  catalog: string;
  env: string;
  json?: true;
}

/** Runs one command line, and gives its exit code. */
export async function runProgram(subcommands: Subcommand[], args: string[]): Promise<number> {
  let exitCode = 0;
  const program = buildProgram(subcommands, async (subcommand, options) => {
    const flags = program.opts<GlobalFlags>();
    const { invoke } = await import('./invoke.ts');
    exitCode = await invoke(subcommand, options, {
      catalogFolder: flags.catalog,
      environment: flags.env,
      environmentGiven: program.getOptionValueSource('env') === 'cli',
      json: flags.json === true,
    });
  });

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return 0;
    // Commander has written to standard error. Parsing may have stopped short of the flag, so look for it here.
    if (args.includes('--json')) {
      const message = error.code === 'commander.help' ? 'missing command' : error.message.replace(/^error: /, '');
      process.stdout.write(`${JSON.stringify({ error: { message } }, null, 2)}\n`);
    }
    return 1;
  }
}

type Invoke = (subcommand: Subcommand, options: Record<string, unknown>) => Promise<void>;

export function buildProgram(subcommands: Subcommand[], run: Invoke): Command {
  const program = new Command('runyard')
    .description('Runs Spark jobs on Amazon EMR Serverless from a git repository.')
    .option('-C, --catalog <dir>', 'the folder of definitions', 'jobs')
    .option('-e, --env <name>', 'the environment to work on', 'local')
    .option('--json', 'print the result, or the error, as JSON')
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
    .addHelpText('after', '\nNew here? Start with `runyard init`.')
    .exitOverride();

  const commands = new Map([['', program]]);
  for (const subcommand of GROUPS.flatMap((group) => subcommands.filter((each) => each.group === group))) {
    const words = subcommand.name.split(' ');
    const parent = commands.get(words.slice(0, -1).join(' '));
    if (!parent) throw new Error(`"${subcommand.name}" is declared before the command that holds it`);
    const command = parent.command(words.at(-1) ?? '');
    if (parent === program) command.helpGroup(`${subcommand.group}:`);
    commands.set(subcommand.name, declare(command, subcommand, run));
  }
  return program.commandsGroup('Help:').helpCommand('help [command]', 'Print the flags and examples of a command');
}

function declare(command: Command, subcommand: Subcommand, run: Invoke): Command {
  command
    .summary(subcommand.summary)
    .description(subcommand.description)
    .showHelpAfterError(`For its flags and examples: runyard ${subcommand.name} --help`);
  for (const [name, help] of Object.entries(subcommand.arguments ?? {})) command.argument(name, help);
  for (const option of subcommand.options ?? []) command.addOption(optionOf(option));
  if (subcommand.examples) {
    const examples = subcommand.examples.map(([line, effect]) => `  # ${effect}\n  runyard ${line}`);
    command.addHelpText('after', `\nExamples:\n${examples.join('\n\n')}`);
  }
  if (!subcommand.run) return command;

  return command.action(() => {
    const values = command.registeredArguments.map((each, index): [string, unknown] => [
      each.name(),
      command.processedArgs[index],
    ]);
    return run(subcommand, { ...command.opts(), ...Object.fromEntries(values) });
  });
}

function optionOf(declaration: OptionDeclaration): Option {
  const { flags, help, required = false } = declaration;
  const option = new Option(flags, required ? `${help} (required)` : help).makeOptionMandatory(required);
  const least = declaration.integerFrom;
  if (least !== undefined) option.argParser((text) => integerOf(text, least));
  if (declaration.repeatable) option.argParser((text, earlier?: string[]) => [...(earlier ?? []), text]);
  if (declaration.once) option.argParser(onlyValue);
  if (declaration.choices) option.choices(declaration.choices);
  if (declaration.default !== undefined) option.default(declaration.default);
  if (declaration.conflicts) option.conflicts([...declaration.conflicts]);
  return option;
}

function onlyValue(text: string, earlier?: string): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError('It takes one value, so run the command once for each.');
}

function integerOf(text: string, least: number): number {
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
}
