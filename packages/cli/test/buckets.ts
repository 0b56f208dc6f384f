// What a person or a lifecycle rule does to the buckets, behind Runyard's back.
import type { TestAws } from '@runyard/testkit';

function split(location: string) {
  const [, Bucket = '', Key = ''] = /^s3:\/\/([^/]+)\/(.*)$/.exec(location) ?? [];
  return { Bucket, Key };
}

export async function filesBelow({ s3 }: TestAws, prefix: string): Promise<string[]> {
  const { Bucket, Key: Prefix } = split(prefix);
  const { Contents = [] } = await s3.listObjectsV2({ Bucket, Prefix });
  return Contents.map(({ Key }) => `s3://${Bucket}/${Key}`);
}

export async function erase(aws: TestAws, prefix: string): Promise<void> {
  const Objects = (await filesBelow(aws, prefix)).map((file) => ({ Key: split(file).Key }));
  if (Objects.length > 0) await aws.s3.deleteObjects({ Bucket: split(prefix).Bucket, Delete: { Objects } });
}

/** Copies all below a prefix, and gives the function that puts that copy in its place. */
export async function backUp(aws: TestAws, prefix: string): Promise<() => Promise<void>> {
  const read = async (file: string) => (await aws.s3.getObject(split(file))).Body!.transformToByteArray();
  const copies = await Promise.all(
    (await filesBelow(aws, prefix)).map(async (file) => [file, await read(file)] as const),
  );
  return async () => {
    await erase(aws, prefix);
    await Promise.all(copies.map(([file, body]) => aws.write(file, body)));
  };
}

/** The files that a reader of the table gets. A folder without any stands for itself, so that it is noticed. */
export async function filesOfReaders(aws: TestAws, table: string): Promise<string[]> {
  const [DatabaseName, Name] = table.split('.');
  const { Table } = await aws.glue.getTable({ DatabaseName, Name });
  const parts = Table?.PartitionKeys?.length
    ? (await aws.glue.getPartitions({ DatabaseName, TableName: Name })).Partitions
    : [Table];
  const found = await Promise.all(
    (parts ?? []).map(async (part) => {
      const folder = part?.StorageDescriptor?.Location ?? '';
      const files = await filesBelow(aws, folder);
      return files.length > 0 ? files : [folder];
    }),
  );
  return found.flat().sort();
}
