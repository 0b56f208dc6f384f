import type { OptionDeclaration } from '../frame/declaration.ts';

/** For commands over many jobs. `selectedJobs` turns them into names. */
export const SELECTION: OptionDeclaration[] = [
  {
    flags: '-s, --select <jobs>',
    help: 'only these jobs: a name, a glob, +name with its upstream, or name+ with its downstream (repeatable)',
    repeatable: true,
  },
  { flags: '--changed-since <ref>', help: 'only the jobs whose definition or code differs from that git revision' },
];

/** For commands that change an environment. */
export const ALLOW_DIRTY: OptionDeclaration = {
  flags: '--allow-dirty',
  help: 'on AWS, go ahead although the catalog has uncommitted changes',
};
