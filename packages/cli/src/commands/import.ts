import { createReadStream, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { hideSecrets, messageOf, UserError } from '@runyard/core';
import { type AwsRequest, importRequests, readRequests, requestsInAccount } from '@runyard/importer';
import { renderImport } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { ImportArgs } from '../declarations/import.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { systemClock } from '../ports/system.ts';
import { parseSince } from '../since.ts';

/** Several times the largest request that the service takes. */
const MAX_MEGABYTES = 8;

export async function action(invocation: Invocation, options: ImportArgs): Promise<ExitCode> {
  const { catalogFolder, environment, environmentGiven, output } = invocation;
  const requests = await (options.live ? fromAccount(invocation, options) : fromFile(options));
  const definitions = importRequests(catalogFolder, requests, {
    environment: environmentGiven ? environment : undefined,
    keepInvalid: options.keepInvalid,
  });

  const { dryRun = false } = options;
  for (const { file, yaml } of dryRun ? [] : definitions) if (yaml !== undefined) writeNewFile(file, yaml);
  const refused = definitions.filter(({ yaml }) => yaml === undefined);
  const accepted = definitions.filter(({ yaml }) => yaml !== undefined);
  const shown = definitions.map((each) => ({ ...each, yaml: each.yaml && hideSecrets(each.yaml) }));
  output.result({ dryRun, definitions: shown }, (style) =>
    definitions.length === 0 ? 'The catalog already has all that was found.' : renderImport(accepted, !dryRun, style),
  );
  if (refused.length > 0) output.progress(renderImport(refused, !dryRun, output.progressStyle));
  return refused.length > 0 ? 1 : 0;
}

async function fromFile({ file, name, application, since }: ImportArgs): Promise<AwsRequest[]> {
  if (file === undefined) throw new UserError('Name a JSON file to import, or read an account with --live.');
  if (since !== undefined) throw new UserError('--since goes with --live.');
  const requests = readRequests(file === '-' ? 'Standard input' : file, await readInput(file));
  if (name !== undefined && requests.length > 1) {
    throw new UserError(`--name names one definition, and ${file} holds ${requests.length} requests.`);
  }
  return requests.map((request) => ({ ...request, name, application }));
}

async function fromAccount(
  invocation: Invocation,
  { file, application, since = '7d' }: ImportArgs,
): Promise<AwsRequest[]> {
  if (file !== undefined) throw new UserError('Give either a file or --live.');
  const from = parseSince(since, systemClock.now());
  const catalog = openCatalog(invocation);
  if (catalog.environment.kind !== 'aws') {
    throw new UserError('--live reads an AWS account, and "local" is none.', {
      hint: 'Name the environment with --env.',
    });
  }
  const { openInventory } = await import('@runyard/aws');
  return requestsInAccount(await openInventory(catalog.environment), catalog, {
    since: from,
    application,
    onProgress: (message) => invocation.output.progress(message),
  });
}

async function readInput(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_MEGABYTES * 2 ** 20) break;
      chunks.push(chunk);
    }
  } catch (cause) {
    const isMissing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    throw new UserError(isMissing ? `There is no file "${file}".` : `${file} cannot be read: ${messageOf(cause)}`, {
      cause,
    });
  }
  if (size > MAX_MEGABYTES * 2 ** 20)
    throw new UserError(`${file} is larger than ${MAX_MEGABYTES} MB, which no request is.`);
  return Buffer.concat(chunks);
}

function writeNewFile(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
  } catch (cause) {
    throw new UserError(`${file} cannot be written: ${messageOf(cause)}`, { cause });
  }
}
