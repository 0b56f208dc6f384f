import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';

export const validate = {
  name: 'validate',
  group: 'Write',
  summary: 'Check every environment, offline',
  description:
    'Checks the catalog for every environment, and reports all problems at once. It needs no credentials, Java or Python. ' +
    'In GitHub Actions it also annotates the lines and writes a job summary.',
  options: [{ flags: '--strict', help: 'exit 1 on warnings too' }],
  examples: [['validate --strict', 'Check as a pull request does']],
  json: '{ diagnostics: [{ file, line, column, severity: "error" | "warning" | "hint", rule, message }] }',
} as const satisfies Declaration;

export type ValidateArgs = OptionsOf<typeof validate>;
