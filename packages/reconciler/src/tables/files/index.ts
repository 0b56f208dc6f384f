import { outputLocation } from '@runyard/catalog';
import { samplesFolder } from '../checks/samples-location.ts';
import type { TableKind } from '../kind.ts';
import { objectionTo, refusalOf } from './claim.ts';
import { type FilesWrite, findDrift, findMove, shows, write } from './drift.ts';
import { examine } from './examine.ts';
import { lost } from './folders.ts';
import { planPublication } from './plan-publication.ts';
import { pin } from './pointers.ts';
import { readMarks } from './read-marks.ts';
import { rollBack } from './rollback.ts';

/** Plain Parquet, ORC, CSV or JSON. A version is a folder, and the table or each of its partitions points into one. */
export const files: TableKind<FilesWrite> = {
  stage: outputLocation,
  verify: examine,
  refusalOf,
  objectionTo,
  publish: planPublication,
  rollBack,
  pin,
  lost,
  findMove,
  findDrift,
  readMarks,
  write,
  shows,

  async reachable({ tables }, table) {
    const live = await tables.getTable(table);
    const partitions = live?.partitionKeys.length ? await tables.listPartitions(table) : [];
    return live ? [live, ...partitions].map(({ location }) => location) : [];
  },
  isOurs: ({ attemptId, location }, warehouse) => location.startsWith(warehouse) && location.endsWith(`/${attemptId}/`),
  async collect(store, { location }) {
    // The samples come first, so that a deletion which is cut short never leaves them alone.
    return [...(await store.list(samplesFolder(location))), ...(await store.list(location))];
  },
};
