import type { Input } from './job.ts';

/** What each kind of input means outside the reconciler. Whether a run waits for it is up to the kind's resolver. */
const TRAITS = {
  catalog: { edge: true, pinned: true },
  outside: { edge: false, pinned: false },
} as const satisfies Record<Input['kind'], { edge: boolean; pinned: boolean }>;

type InputThatIs<Trait extends 'edge' | 'pinned'> = {
  [Kind in Input['kind']]: (typeof TRAITS)[Kind][Trait] extends true ? Extract<Input, { kind: Kind }> : never;
}[Input['kind']];

export type EdgeInput = InputThatIs<'edge'>;

/** Whether its producer comes before the job in the graph. */
export function isEdge(input: Input): input is EdgeInput {
  return TRAITS[input.kind].edge;
}

/** Whether each attempt is told where its data lies. The others say that themselves. */
export function isPinned(input: Input): input is InputThatIs<'pinned'> {
  return TRAITS[input.kind].pinned;
}
