import pMap from 'p-map';

const AT_ONCE = 16;

/** After a failure it starts nothing new, and waits for the rest: no write may outlive the lease that covers it. */
export async function inParallel<T>(items: Iterable<T>, work: (item: T) => Promise<unknown>): Promise<void> {
  const failures: unknown[] = [];
  const guarded = async (item: T): Promise<void> => {
    if (failures.length === 0) await work(item).catch((error: unknown) => failures.push(error));
  };
  await pMap(items, guarded, { concurrency: AT_ONCE });
  if (failures.length > 0) throw failures[0];
}
