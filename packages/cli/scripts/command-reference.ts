import { COMMANDS } from '../src/commands/index.ts';
import { GROUPS, type Declaration } from '../src/frame/declaration.ts';
import { buildProgram } from '../src/frame/program.ts';

/** `docs/reference/commands.md`, from the same declarations as `--help`. */
export function commandReference(): string {
  const commands = GROUPS.flatMap((group) => COMMANDS.filter((command) => command.group === group && command.run));
  const globalFlags = buildProgram([], () => Promise.resolve()).options;
  const sections = [
    '# Commands',
    '<!-- Generated from packages/cli/src/declarations/. To update it: npx vitest run help --update -->',
    table(
      ['Command', 'What it does'],
      commands.map(({ name, summary }) => [`[${code(name)}](#${name.replace(' ', '-')})`, summary]),
    ),
    '## Global flags',
    'They may stand before or after the command.',
    table(
      ['Flag', 'Meaning'],
      globalFlags.map((flag) => [code(flag.flags), withDefault(flag.description, flag.defaultValue)]),
    ),
    CONVENTIONS,
    ...commands.flatMap(sectionOf),
  ];
  return `${sections.join('\n\n')}\n`;
}

const CONVENTIONS = `## Output and exit codes

Results go to standard output. Progress, logs and errors go to standard error. No command prompts.

| Exit code | Meaning |
| --- | --- |
| 0 | Success. That includes a wait that ran out of time: what is open stays open for the next pass |
| 1 | An error, a wrong command line, or a run that failed for good during this call |
| 2 | Only from \`plan --detailed-exitcode\`: resources would change |

With \`--json\` an error is also printed to standard output, as \`{ error: { message, hint?, diagnostics? } }\`. Times in
JSON are ISO 8601 in UTC. Later versions may add fields and kinds of step.

Ctrl-C is always safe. It cancels no job run, and the next pass picks up where this one stopped.

## Environment variables

| Variable | Effect |
| --- | --- |
| \`AWS_PROFILE\`, \`AWS_ENDPOINT_URL\` and the rest | As in the AWS SDK. The Region comes from the catalog |
| \`AWS_CREDENTIAL_EXPIRATION\` | When exported credentials expire. A wait ends two minutes before that |
| \`GITHUB_ACTIONS\`, \`GITHUB_STEP_SUMMARY\` | Set by GitHub. They turn on annotations and job summaries |
| \`NO_COLOR\`, \`FORCE_COLOR\` | Turn colour off or on. By default only a terminal gets it |
| \`RUNYARD_POLL_MS\` | How often to ask EMR Serverless about open job runs, in milliseconds |
| \`RUNYARD_DEBUG\` | Adds the stack trace to an error |`;

function sectionOf({
  name,
  description,
  arguments: named = {},
  options = [],
  examples = [],
  json,
}: Declaration): string[] {
  const rows = [
    ...Object.entries(named).map(([argument, help]) => [code(argument), help]),
    ...options.map(({ flags, help, required, choices, default: fallback }) => {
      const notes = (required ? ' (required)' : '') + (choices ? ` (one of ${choices.join(', ')})` : '');
      return [code(flags), withDefault(help + notes, fallback)];
    }),
  ];
  const shell = examples.map(([line, effect]) => `# ${effect}\nrunyard ${line}`).join('\n\n');
  return [
    `## ${name}`,
    prose(description),
    ...(rows.length > 0 ? [table(['Argument or flag', 'Meaning'], rows)] : []),
    ...(shell === '' ? [] : [`\`\`\`sh\n${shell}\n\`\`\``]),
    ...(json === undefined ? [] : ['With `--json`:', `\`\`\`text\n${json}\n\`\`\``]),
  ];
}

function withDefault(help: string, fallback: unknown): string {
  return fallback === undefined ? help : `${help} (default: ${JSON.stringify(fallback)})`;
}

function table(head: string[], rows: string[][]): string {
  const lines = [
    head,
    head.map(() => '---'),
    ...rows.map((row) => row.map((cell) => prose(cell).replaceAll('|', '\\|'))),
  ];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Help is plain text, in which only backticks are meant as Markdown. */
function prose(text: string): string {
  return text.replace(/`[^`]*`|[<*]/g, (found) => (found.length === 1 ? `\\${found}` : found));
}

function code(text: string): string {
  return `\`${text}\``;
}
