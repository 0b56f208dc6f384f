import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';

export const importCommand = {
  name: 'import',
  group: 'Write',
  summary: 'Turn an AWS request into a definition',
  description:
    'Writes the definition for a StartJobRun or CreateApplication request in JSON, also as Step Functions spells it or ' +
    'as `aws emr-serverless get-job-run` and `get-application` print it. What a definition cannot express is refused ' +
    'by name. It overwrites no file and changes nothing on AWS.',
  arguments: { '[file]': 'the JSON file, or - for standard input' },
  options: [
    {
      flags: '--name <name>',
      help: "the definition's name (default: the request's, or its script's)",
      conflicts: ['live'],
    },
    {
      flags: '--application <name>',
      help: "the job's application in the catalog; with --live, the one application to read",
    },
    { flags: '--live', help: "read the applications and recent job runs of the environment's account" },
    {
      flags: '--since <when>',
      help: 'with --live, the job runs to read: a duration back from now, or a date or time in UTC (default: 7d)',
    },
    { flags: '--keep-invalid', help: 'write a definition even if it has errors, to mend it by hand' },
    { flags: '--dry-run', help: 'print the definitions and write nothing' },
  ],
  examples: [
    ['import start-job-run.json --application etl', 'Move one job in'],
    ['import --live -e prod --dry-run', 'See what an account holds'],
  ],
  json: '{ dryRun, definitions: [{ kind, name, file, yaml?, refusals, notes, diagnostics }] }',
} as const satisfies Declaration;

export type ImportArgs = OptionsOf<typeof importCommand>;
