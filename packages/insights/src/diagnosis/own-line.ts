import { posix } from 'node:path';
import { isUploaded, type Job } from '@runyard/catalog';
import type { Store } from '@runyard/reconciler';
import type { FailureEvidence } from './signatures/signature.ts';
import type { Frame } from './traces/trace.ts';

const LARGEST_SCRIPT_BYTES = 1024 * 1024;

/** A frame with its file as the repository has it, and with its text even where the log left that out. */
export async function ownLine(store: Store, evidence: FailureEvidence, frame: Frame): Promise<Frame> {
  const code = frame.code ?? (await uploadedLine(store, evidence, frame));
  return { file: repositoryPath(evidence.job, frame.file), line: frame.line, ...(code && { code }) };
}

function repositoryPath(job: Job | undefined, file: string): string {
  if (job?.program.kind !== 'spark') return file;
  const { entryPoint, pyFiles } = job.program;
  const fromDefinition = (...path: string[]): string => posix.join(posix.dirname(job.source.file), ...path);
  const [, archive, inside = ''] = /([^/]+)\.zip\/(.+)$/.exec(file) ?? [];
  if (archive === 'runyard-modules') return fromDefinition(posix.dirname(entryPoint), inside);

  const declared = [entryPoint, ...pyFiles].find(
    (path) => isUploaded(path) && posix.basename(path) === (archive ?? posix.basename(file)),
  );
  if (declared === undefined) return archive === undefined ? file : inside;
  // A package is zipped under its own name, and any other folder's content at the top.
  return archive === undefined ? fromDefinition(declared) : fromDefinition(declared, inside.replace(`${archive}/`, ''));
}

/** From the copy that ran, since the checkout may have moved on. */
async function uploadedLine(
  store: Store,
  { submission, catalog }: FailureEvidence,
  frame: Frame,
): Promise<string | undefined> {
  const uploads = JSON.stringify(submission.request.jobDriver)
    .split(/\\?"/)
    .filter((text) => text.startsWith(`${catalog.environment.state}code/`));
  const location = uploads.find((each) => posix.basename(each) === posix.basename(frame.file));
  const script = location === undefined ? undefined : await store.head(location);
  if (!script || script.size > LARGEST_SCRIPT_BYTES) return undefined;
  const text = new TextDecoder().decode((await store.get(script.location))?.body);
  return text.split(/\r\n?|\n/)[frame.line - 1]?.trim();
}
