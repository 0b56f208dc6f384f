import pMap from 'p-map';

const AT_ONCE = 16;

/** After a failure it starts nothing new, and waits for the rest: no write may outlive the lease that covers it. */
export async function inParallel<T, R>(items: Iterable<T>, work: (item: T) => Promise<R>): Promise<R[]> {
  const failures: unknown[] = [];
  const guarded = async (item: T): Promise<R[]> => {
    try {
      return failures.length === 0 ? [await work(item)] : [];
    } catch (error) {
      failures.push(error);
      return [];
    }
  };
  const results = await pMap(items, guarded, { concurrency: AT_ONCE });
  if (failures.length > 0) throw failures[0];
  return results.flat();
}

/** Keeps work under one key from overlapping. */
export class Mutex {
  private readonly latest = new Map<string, Promise<unknown>>();

  hold<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = Promise.allSettled([this.latest.get(key)]).then(work);
    this.latest.set(key, result);
    return result;
  }
}

/** Does the work under one key once, or again if it failed. Past `most` keys it forgets the one used longest ago. */
export class Memo<T> {
  private readonly results = new Map<string, Promise<T>>();

  constructor(private readonly most = Infinity) {}

  get(key: string, work: () => Promise<T>): Promise<T> {
    const known = this.results.get(key);
    const result = known ?? work();
    if (!known) result.catch(() => this.results.delete(key));
    this.results.delete(key);
    this.results.set(key, result);
    const [oldest = key] = this.results.keys();
    if (this.results.size > this.most) this.results.delete(oldest);
    return result;
  }
}
