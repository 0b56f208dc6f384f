import type { PruneStep } from '../../events/steps.ts';
import type { Result } from '../../pass/results.ts';
import type { Take } from '../../pass/stage.ts';
import type { StoredObject } from '../../ports/index.ts';

/** Deletes files of the state, and reports them as one step. */
export async function prune(
  take: Take,
  about: Pick<PruneStep, 'what' | 'location' | 'reason'>,
  objects: readonly Pick<StoredObject, 'location' | 'size'>[],
): Promise<Result[]> {
  if (objects.length === 0) return [];
  const bytes = objects.reduce((sum, { size }) => sum + size, 0);
  return take({
    steps: [{ kind: 'prune', ...about, files: objects.length, bytes }],
    act: ({ ports }) => ports.store.remove(objects.map(({ location }) => location)),
  });
}
