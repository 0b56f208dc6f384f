import { defaultCatchUp } from '../catch-up.ts';
import type { Job } from '../model/job.ts';
import { hashOf, type SourceTree } from './source-tree.ts';

/** What says where a job is written, what it is called or whether it is held, and nothing about what it does. */
const INCIDENTAL = ['name', 'renamedFrom', 'source', 'folder', 'suspend', 'description', 'owner'];

/** A hash of what a job does. `contents` stands for its files. It is the same in every checkout. */
export function fingerprintOf(job: Job, contents: unknown, tree: SourceTree): string {
  const definition = {
    ...without(job, INCIDENTAL),
    // The `catchUp` that it inherits is no change of the job. Ledgers hold fingerprints with the default in its place.
    ...(job.trigger === 'inputs' &&
      job.schedule && { schedule: { ...job.schedule, catchUp: defaultCatchUp(job.outputs) } }),
    inputs: job.inputs.map((input) => without(input, ['producer'])),
    outputs: job.outputs.map((output) => without(output, ['description'])),
  };
  // Local locations are absolute paths once resolved.
  const roots = [tree.root, tree.realRoot].map((root) => root.replace(/[\\/]+$/, '')).filter((root) => root !== '');
  const canonical = (_key: string, value: unknown): unknown => {
    if (typeof value === 'string') return roots.reduce((text, root) => withoutRoot(text, root), value);
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return hashOf(JSON.stringify([definition, contents], canonical));
}

/** Only a whole path counts: a checkout in `/app` must leave `s3://lake/app/` alone. */
function withoutRoot(text: string, root: string): string {
  if (!text.includes(root)) return text;
  return text.replaceAll(root, (match, at: number) => {
    const whole = !/[\w.-]/.test(text[at - 1] ?? '') && !/[\w.-]/.test(text[at + root.length] ?? '');
    return whole && !/(?<!file):\/$/.test(text.slice(0, at)) ? '<root>' : match;
  });
}

function without(value: object, keys: string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(value).filter(([key]) => !keys.includes(key)));
}
