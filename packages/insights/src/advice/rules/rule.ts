import type { Setup } from '../../remedies/workers.ts';
import type { YamlChange } from '../../remedies/yaml-change.ts';
import type { RunProfile } from '../profile.ts';

export interface Advice {
  /** The stable name of the rule, such as `skew`. */
  rule: string;
  /** What the event log shows, in figures. */
  evidence: string;
  advice: string;
  /** Left out where only the job's code can help. */
  yaml?: YamlChange;
}

/** Keeps quiet unless following it would make a difference that a person would notice. */
export type AdviceRule = (profile: RunProfile, setup: Setup) => Advice | undefined;

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

export function largest<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item | undefined {
  return items.toSorted((a, b) => sizeOf(b) - sizeOf(a))[0];
}
