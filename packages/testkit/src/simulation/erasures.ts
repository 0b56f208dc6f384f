// Published files that someone deletes from outside, as a lifecycle rule would.
import type { Random } from '../memory/random.ts';
import type { Evidence } from './evidence.ts';

/** Takes some or all of the files of one version. It gives false if nothing has been published. */
export function eraseFiles({ account, erased, published }: Evidence, random: Random): boolean {
  if (published.size === 0) return false;
  const files = account.store.below(random.pick([...published].slice(-random.pick([2, 4, 99]))));
  const chance = random.pick([0.5, 1]);
  const taken = files.filter(() => random.chance(chance));
  for (const file of taken) {
    erased.set(file, { body: account.store.read(file) ?? '', isBack: false });
    account.store.erase(file);
  }
  return taken.length > 0;
}

export function putFilesBack({ account, erased }: Evidence): void {
  for (const [file, erasure] of erased) {
    account.store.write(file, erasure.body);
    erasure.isBack = true;
  }
}
