// Published files that someone deletes from outside, as a lifecycle rule would.
import type { Random } from '../memory/random.ts';
import type { Evidence } from './evidence.ts';

/** Takes some or all of the files of one version. It gives false if it has found none. */
export function eraseFiles(evidence: Evidence, random: Random): boolean {
  const { account, published } = evidence;
  if (published.size === 0) return false;
  const files = account.store.below(random.pick([...published].slice(-random.pick([2, 4, 99]))));
  const chance = random.pick([0.5, 1]);
  const taken = files.filter(() => random.chance(chance));
  erase(evidence, taken);
  return taken.length > 0;
}

export function erase({ account: { store }, erased }: Evidence, files: readonly string[]): void {
  for (const file of new Set(files)) {
    erased.set(file, { body: store.read(file) ?? '', isBack: false });
    store.erase(file);
  }
}

export function putFilesBack({ account, erased }: Evidence): void {
  for (const [file, erasure] of erased) {
    if (!erasure.isBack) account.store.write(file, erasure.body);
    erasure.isBack = true;
  }
}
