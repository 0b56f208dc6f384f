/** The tags on applications and job runs, and the parameters on Glue objects, by which Runyard knows its own (P6, P8). */
export const MARK = {
  catalog: 'runyard:catalog',
  environment: 'runyard:environment',
  commit: 'runyard:commit',
  application: 'runyard:application',
  job: 'runyard:job',
  attempt: 'runyard:attempt',
  runTime: 'runyard:run-time',
  /** On tables and partitions only. With these three a ledger can be rebuilt (P9). */
  sequence: 'runyard:sequence',
  move: 'runyard:move',
  data: 'runyard:data',
} as const;
