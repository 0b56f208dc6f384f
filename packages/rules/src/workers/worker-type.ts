import { quotedList, type Rule } from '@runyard/catalog';

const TYPES = { SPARK: ['Driver', 'Executor'], HIVE: ['HiveDriver', 'TezTask'] };
/** AWS's own examples write `DRIVER`, `Driver` and `TEZ_TASK`. */
const SPELLINGS = {
  SPARK: [/^(spark_?)?driver$/i, /^(spark_?)?executor$/i],
  HIVE: [/^(hive_?)?driver$/i, /^tez_?task$/i],
};

export const workerType: Rule = {
  name: 'worker-type',
  severity: 'error',
  description:
    'The worker types are `Driver` and `Executor` for Spark, and `HiveDriver` and `TezTask` for Hive. ' +
    '`workerTypeSpecifications` needs an image for both.',
  failing: { application: 'initialCapacity:\n  Worker: { workerCount: 2 }' },
  passing: { application: 'initialCapacity:\n  EXECUTOR: { workerCount: 2 }' },
  application({ settings: { type } }, { written, report, isDamaged }) {
    if (isDamaged(['type'])) return;
    for (const field of ['initialCapacity', 'workerTypeSpecifications'] as const) {
      const keys = Object.keys(written[field] ?? {});
      const unknown = keys.filter((key) => !SPELLINGS[type].some((spelling) => spelling.test(key)));
      for (const key of unknown) {
        report(
          [field, key],
          `a ${type} application has no worker type "${key}". Use ${quotedList(TYPES[type], 'or')}.`,
          { at: 'key' },
        );
      }
      const missing = TYPES[type].find((_, index) => !keys.some((key) => SPELLINGS[type][index]?.test(key)));
      if (field === 'workerTypeSpecifications' && keys.length > 0 && unknown.length === 0 && missing) {
        report(
          [field],
          `"${missing}" has no image. Give one for each worker type, or use "imageConfiguration" for all.`,
        );
      }
    }
  },
};
