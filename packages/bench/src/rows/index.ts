import type { Row } from '../measuring/row.ts';
import { idleCalls } from './idle-calls.ts';
import { latency } from './latency.ts';
import { localRun } from './local-run.ts';
import { longPast } from './long-past.ts';
import { partitions } from './partitions.ts';
import { peers } from './peers.ts';
import { scale } from './scale.ts';
import { startUp } from './start-up.ts';
import { starts } from './starts.ts';
import { upload } from './upload.ts';
import { validate } from './validate.ts';

/** Those that only count calls come first, since the burst of `starts` would disturb a timing. */
export const ROWS: Row[] = [
  starts,
  idleCalls,
  longPast,
  upload,
  startUp,
  validate,
  peers,
  scale,
  partitions,
  latency,
  localRun,
];
