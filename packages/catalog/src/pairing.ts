interface Named {
  name: string;
  renamedFrom?: string;
}

export interface Pairing<Before, After = Before> {
  /** In the order of the later revision. A new definition has no `before`. */
  kept: { before?: Before; after: After }[];
  removed: Before[];
}

/** Pairs definitions with what stood for them before, in a revision or in the ledger: by name, then `renamedFrom`. */
export function pair<Before, After extends Named>(
  before: ReadonlyMap<string, Before> | undefined,
  after: ReadonlyMap<string, After>,
): Pairing<Before, After> {
  const kept = [...after.values()].map((definition) => ({
    before: before?.get(definition.name) ?? before?.get(definition.renamedFrom ?? ''),
    after: definition,
  }));
  const claimed = new Set(kept.map((each) => each.before));
  return { kept, removed: [...(before?.values() ?? [])].filter((definition) => !claimed.has(definition)) };
}

/** New definitions that share a trait with a removed one, and so were most likely renamed without saying so. */
export function likelyRenames<Definition extends Named>(
  { kept, removed }: Pairing<Definition>,
  traitsOf: (definition: Definition, side: 'before' | 'after') => string[],
): { from: string; to: string }[] {
  const byTrait = new Map(removed.flatMap((old) => traitsOf(old, 'before').map((trait) => [trait, old.name] as const)));
  const taken = new Set<string>();
  return kept.flatMap(({ before, after }) => {
    if (before || byTrait.size === 0) return [];
    const from = traitsOf(after, 'after')
      .map((trait) => byTrait.get(trait))
      .find((name) => name !== undefined && !taken.has(name));
    if (from === undefined) return [];
    taken.add(from);
    return [{ from, to: after.name }];
  });
}
