import type { OptionDeclaration } from '../frame/declaration.ts';

/** For commands over many jobs. `selectedJobs` turns them into names. */
export const SELECTION = [
  {
    flags: '-s, --select <jobs>',
    help: 'only these jobs: a name, a glob, +name with its upstream, or name+ with its downstream (repeatable)',
    repeatable: true,
  },
  {
    flags: '--changed-since <ref>',
    help: 'only the jobs whose definition, code or application has changed since that git revision',
  },
] as const satisfies OptionDeclaration[];

/** For commands that change an environment. */
export const ALLOW_DIRTY = {
  flags: '--allow-dirty',
  help: 'on AWS, go ahead although the catalog has uncommitted changes',
} as const satisfies OptionDeclaration;

export const PRUNE = {
  flags: '--prune',
  help: 'also delete the applications of ours that have left the catalog',
  conflicts: ['select', 'changedSince'],
} as const satisfies OptionDeclaration;

export const TIMEOUT = {
  flags: '--timeout <duration>',
  help: 'stop waiting after this long, such as 10m; job runs carry on',
} as const satisfies OptionDeclaration;

export const AT = {
  flags: '--at <time>',
  help: "the run time: a date for that day's firing, or a time such as 2026-12-01T02:30 in the job's zone (default: the latest firing, or now)",
} as const satisfies OptionDeclaration;

/** What the commands that make passes print with `--json`. */
export function outcomeShape(...more: string[]): string {
  const fields = [
    'environment, commit, ok, timedOut',
    'steps: [{ kind, reason, ... }]',
    'ended: [{ job, runTime, attemptId, number, outcome, cause?, message?, checks, retryAt? }]',
    'failed: [{ job, runTime, attemptId, outcome, cause?, message? }]',
    'open: [{ job, runTime, attemptId, state, jobRunId? }]',
    'waiting: [{ job, runTime, reason, stuck }]',
    'pending: [{ application, reason }]',
    'problems: [{ subject, message, hint?, transient }]',
    ...more,
  ];
  return `{\n  ${fields.join(',\n  ')}\n}`;
}

/** For commands about one attempt of a job. */
export const ATTEMPT_CHOICE = [
  { flags: '--attempt <id>', help: 'this attempt, by its id from `history` or by the end of it' },
  { flags: '--at <time>', help: "the latest attempt for this run time or date, in the job's zone" },
] as const satisfies OptionDeclaration[];

export const PARTITION = {
  flags: '--partition <key=value>',
  help: 'only this partition (repeatable)',
  repeatable: true,
} as const satisfies OptionDeclaration;
