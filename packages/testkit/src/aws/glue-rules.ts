import type { PartitionInput, TableInput } from '@aws-sdk/client-glue';
import { invalid, ServiceError } from '../emr/service-error.ts';
import type { Call } from './calls.ts';
import { jsonOf, jsonResponse, type Forward, type Request, type Response } from './http.ts';

const BATCHES: Record<string, { member: string; least: number; most: number }> = {
  BatchCreatePartition: { member: 'PartitionInputList', least: 0, most: 100 },
  BatchUpdatePartition: { member: 'Entries', least: 1, most: 100 },
  BatchDeletePartition: { member: 'PartitionsToDelete', least: 0, most: 25 },
  BatchGetPartition: { member: 'PartitionsToGet', least: 0, most: 1000 },
};

interface GlueInput {
  DatabaseName?: string;
  TableInput?: TableInput;
  VersionId?: string;
  NextToken?: string;
  PartitionInputList?: PartitionInput[];
  PartitionsToGet?: unknown[];
  Entries?: { PartitionValueList: string[]; PartitionInput: PartitionInput }[];
}

/** Adds what moto leaves out of Glue: versions, limits, lower case, pages and unprocessed keys. */
export async function serveGlue(
  { action, input: raw }: Call,
  request: Request,
  forward: Forward,
  pageSize: number,
): Promise<Response> {
  const input = structuredClone(raw) as GlueInput;
  const send = (name: string, body: object): Promise<Response> =>
    forward({
      ...request,
      headers: { ...request.headers, 'x-amz-target': `AWSGlue.${name}` },
      body: Buffer.from(JSON.stringify(body)),
    });

  checkBatch(action, raw);
  for (const partition of input.PartitionInputList ?? []) checkPartition(partition);
  for (const entry of input.Entries ?? []) checkPartition(entry.PartitionInput, entry.PartitionValueList);
  if (input.TableInput) checkAndFold(input.TableInput);

  if (action === 'UpdateTable' && input.VersionId !== undefined) {
    const current = await send('GetTable', { DatabaseName: input.DatabaseName, Name: input.TableInput?.Name });
    if (current.status !== 200) return current;
    if ((jsonOf(current).Table as { VersionId: string }).VersionId !== input.VersionId) {
      throw new ServiceError(
        'ConcurrentModificationException',
        400,
        'Update table failed due to concurrent modifications.',
      );
    }
  }
  if (action === 'BatchGetPartition') {
    const UnprocessedKeys = input.PartitionsToGet?.splice(pageSize);
    const response = await send(action, input);
    return response.status === 200 ? jsonResponse({ ...jsonOf(response), UnprocessedKeys }) : response;
  }
  const response = await send(action, input);
  return action === 'GetPartitions' && response.status === 200 ? page(response, input.NextToken, pageSize) : response;
}

/** The first page of a long listing is empty, and still carries a token. */
function page(whole: Response, token: string | undefined, pageSize: number): Response {
  const all = jsonOf(whole).Partitions as unknown[];
  if (all.length <= pageSize) return whole;
  const [start, end] = token === undefined ? [0, 0] : [Number(token), Number(token) + pageSize];
  return jsonResponse({ Partitions: all.slice(start, end), NextToken: end < all.length ? String(end) : undefined });
}

function checkBatch(action: string, input: Record<string, unknown>): void {
  const batch = BATCHES[action];
  if (!batch) return;
  const { length } = input[batch.member] as unknown[];
  if (length < batch.least || length > batch.most) {
    throw invalid(`'${batch.member}' must have between ${batch.least} and ${batch.most} members`);
  }
}

function checkPartition({ Values = [], StorageDescriptor }: PartitionInput, valuesBefore = Values): void {
  if (Values.some((value) => value.length < 1 || value.length > 1024)) {
    throw invalid('A partition value must have a length between 1 and 1024');
  }
  if ((StorageDescriptor?.Location?.length ?? 0) > 2056) throw invalid('A location must be at most 2056 long');
  if (JSON.stringify(Values) !== JSON.stringify(valuesBefore)) {
    throw new ServiceError('InvalidInputException', 400, "A partition's values cannot be changed.");
  }
}

function checkAndFold(table: TableInput): void {
  if ((table.Description?.length ?? 0) > 2048) throw invalid('A description must be at most 2048 long');
  table.Name = table.Name?.toLowerCase();
  for (const column of [...(table.StorageDescriptor?.Columns ?? []), ...(table.PartitionKeys ?? [])]) {
    if (!/^[^\r\n]{0,255}$/.test(column.Comment ?? '')) throw invalid('A comment must be one line of at most 255');
    column.Name = column.Name?.toLowerCase();
  }
}
