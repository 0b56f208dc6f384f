// Nothing here runs: `tsc` is the test.
import { expectTypeOf } from 'vitest';
import type { Declaration } from './declaration.ts';
import type { Invocation } from './invocation.ts';
import type { OptionsOf } from './options.ts';
import { withAction } from './subcommand.ts';

const example = {
  name: 'example',
  group: 'Write',
  summary: '',
  description: '',
  arguments: { '<job>': '', '[file]': '' },
  options: [
    { flags: '--at <time>', help: '' },
    { flags: '--from <time>', help: '', required: true },
    { flags: '-s, --select <jobs>', help: '', repeatable: true },
    { flags: '--max-open-runs <n>', help: '', integerFrom: 1 },
    { flags: '--rows <n>', help: '', integerFrom: 0, default: 20 },
    { flags: '--stream <name>', help: '', choices: ['stdout', 'stderr'] },
    { flags: '-n, --dry-run', help: '' },
    { flags: '--no-wait', help: '' },
  ],
} as const satisfies Declaration;

expectTypeOf<OptionsOf<typeof example>>().branded.toEqualTypeOf<{
  job: string;
  file: string | undefined;
  at: string | undefined;
  from: string;
  select: string[] | undefined;
  maxOpenRuns: number | undefined;
  rows: number;
  stream: 'stdout' | 'stderr' | undefined;
  dryRun: boolean | undefined;
  wait: boolean;
}>();

declare function actionTaking<Options>(): Promise<{ action: (invocation: Invocation, options: Options) => undefined }>;

withAction(example, actionTaking<{ job: string; rows: number }>);
// @ts-expect-error It is not declared.
withAction(example, actionTaking<{ job: string; limit: number }>);
// @ts-expect-error It is a number.
withAction(example, actionTaking<{ rows: string }>);
// @ts-expect-error It may be left out.
withAction(example, actionTaking<{ at: string }>);
