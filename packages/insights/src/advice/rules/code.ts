// What lies in the job's own code.
import { counted, formatBytes, GB, MB } from '@runyard/core';
import { confChange } from '../../remedies/yaml-change.ts';
import { largest, type AdviceRule } from './rule.ts';

const GOOD_FILE_BYTES = 128 * MB;

export const fileSize: AdviceRule = ({ writes }, { job }) => {
  // One file to a folder is the fewest that there can be, however small.
  const tooMany = writes.filter(
    ({ files, bytes, folders }) => files >= 50 && files >= 4 * folders && bytes / files < 16 * MB,
  );
  const write = largest(tooMany, ({ files }) => files) ?? writes.find(({ files, bytes }) => bytes / files > GB);
  if (!write) return undefined;
  const { files, bytes, folders } = write;
  const evidence = `One write made ${counted(files, 'file')} of ${formatBytes(bytes / files)} on average${folders > 1 ? `, in ${folders} folders` : ''}.`;
  const wanted = Math.max(1, Math.round(bytes / GOOD_FILE_BYTES));
  if (tooMany.length === 0) {
    return {
      rule: 'large-files',
      evidence,
      advice: `Aim for 100 to 200 MB a file: call repartition(${wanted}) before the write.`,
    };
  }
  const call = folders > 1 ? 'repartition() by the partitionBy columns' : `coalesce(${wanted})`;
  return {
    rule: 'small-files',
    evidence,
    advice: `Aim for 100 to 200 MB a file: call ${call} before the write, or hint /*+ REBALANCE */ in SQL. After a shuffle, Spark can merge the partitions itself.`,
    yaml: confChange(job, {
      'spark.sql.adaptive.coalescePartitions.parallelismFirst': false,
      'spark.sql.adaptive.advisoryPartitionSizeInBytes': '128m',
    }),
  };
};

export const pythonUdf: AdviceRule = ({ pythonUdfs, conf }, { job, catalog, application }) => {
  if (pythonUdfs.length === 0) return undefined;
  const label = catalog.applications.get(application)?.settings.releaseLabel ?? '';
  const key = 'spark.sql.execution.pythonUDF.arrow.enabled';
  // Spark 3.5, which came with release 7, is the first that can pass a plain UDF its rows in batches.
  const mayUseArrow = !label.startsWith('emr-6.') && conf[key] !== 'true';
  return {
    rule: 'python-udf',
    evidence: `The plan calls Python a row at a time, for ${pythonUdfs.slice(0, 5).join(', ')}.`,
    advice: `Use built-in functions, or a pandas UDF.${mayUseArrow ? ' Until then Arrow, which needs pandas and PyArrow, passes the rows faster.' : ''}`,
    yaml: mayUseArrow ? confChange(job, { [key]: true }) : undefined,
  };
};
