import type { Setup } from '../../remedies/workers.ts';
import type { RunProfile } from '../profile.ts';
import { fileSize, pythonUdf } from './code.ts';
import type { Advice } from './rule.ts';
import { broadcastJoin, partitionSize, skew, slowShuffle, spill } from './shuffles.ts';
import { garbageCollection, workerSize } from './workers.ts';

/** The shape of the work comes before the size of the workers, since mending it changes what they need. */
export function adviceFor(profile: RunProfile, setup: Setup): Advice[] {
  const rules = [
    skew,
    broadcastJoin,
    spill,
    partitionSize,
    slowShuffle,
    fileSize,
    pythonUdf,
    garbageCollection,
    workerSize,
  ];
  return rules.flatMap((rule) => rule(profile, setup) ?? []);
}
