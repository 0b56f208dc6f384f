/** One thing that attempts share: a job's or an application's number of runs, or a kind of capacity. */
export interface Limit {
  /** Equal for the demands that share it. It also tells the user what is full. */
  name: string;
  allows: number;
  takes: number;
}

export interface Demand {
  limits: Limit[];
}

export interface Holding extends Demand {
  /** A streaming job run, which no amount of waiting will end. */
  forGood: boolean;
}

export type Admission = { kind: 'admitted' } | { kind: 'full'; reason: string; stuck: boolean };

/**
 * Goes through the demands in order of precedence. One that does not fit closes that limit to all after it, so that
 * a stream of small runs cannot starve a large one and a backfill cannot take what scheduled work is waiting for.
 */
export function admit<C extends Demand>(demands: readonly C[], holdings: readonly Holding[]): Map<C, Admission> {
  const used = totals(holdings);
  const usedForGood = totals(holdings.filter(({ forGood }) => forGood));
  const closed = new Set<string>();
  // A demand that is larger than its limit runs alone; `validate` has told the user so.
  const exceeds = (taken: ReadonlyMap<string, number>, { name, allows, takes }: Limit): boolean =>
    (taken.get(name) ?? 0) > 0 && (taken.get(name) ?? 0) + takes > allows;

  const decide = ({ limits }: Demand): Admission => {
    const hopeless = limits.find((limit) => exceeds(usedForGood, limit));
    if (hopeless) return { kind: 'full', reason: `streaming jobs leave no room under ${hopeless.name}`, stuck: true };
    const full = limits.find((limit) => closed.has(limit.name) || exceeds(used, limit));
    if (full) {
      closed.add(full.name);
      return { kind: 'full', reason: `there is no room under ${full.name}`, stuck: false };
    }
    for (const { name, takes } of limits) used.set(name, (used.get(name) ?? 0) + takes);
    return { kind: 'admitted' };
  };
  return new Map(demands.map((demand) => [demand, decide(demand)]));
}

function totals(demands: readonly Demand[]): Map<string, number> {
  const sums = new Map<string, number>();
  for (const { name, takes } of demands.flatMap(({ limits }) => limits)) sums.set(name, (sums.get(name) ?? 0) + takes);
  return sums;
}
