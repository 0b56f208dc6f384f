import type { Rule } from '@runyard/catalog';
import { parseCount, SPARK_KEY } from '@runyard/emr';
import { nearestOrigin, originOf } from '../properties.ts';
import { workersOf } from './sizes.ts';

const { minExecutors: MIN, initialExecutors: INITIAL, maxExecutors: MAX, instances: INSTANCES } = SPARK_KEY;

export const executorCounts: Rule = {
  name: 'executor-counts',
  severity: 'error',
  description:
    'A job must start with at least its minimum of executors and at most its maximum, or it fails before any of ' +
    'its code runs. Under a cap of 1 or 2, Runyard lowers the default of 3 by itself.',
  failing: { job: `spark:\n  conf:\n    ${INITIAL}: 4\n    ${MAX}: 2` },
  passing: { job: `spark:\n  conf:\n    ${MAX}: 2` },
  job(job, context) {
    const sizing = workersOf(job, context);
    if (!sizing) return;
    const { dynamic, minExecutors, initialExecutors, maxExecutors = Infinity } = sizing;
    if (maxExecutors === 0) {
      originOf(job, context, dynamic ? MAX : INSTANCES)?.report('a job needs at least one executor: use 1 or more.');
      return;
    }
    if (!dynamic || (initialExecutors <= maxExecutors && minExecutors === 0)) return;

    const countOf = (key: string): number | undefined => parseCount(originOf(job, context, key)?.value);
    const tooHigh = [MIN, INITIAL, INSTANCES].find((key) => (countOf(key) ?? 0) > maxExecutors);
    const initial = countOf(INITIAL);
    if (tooHigh && initialExecutors > maxExecutors) {
      const cap = countOf(MAX) === maxExecutors ? MAX : 'the cap that "size" and the limits give';
      nearestOrigin(job, context, [tooHigh, MAX])?.report(
        `${tooHigh} is ${countOf(tooHigh)}, above ${cap}, which is ${maxExecutors}. Lower the one or raise the other.`,
      );
    } else if (initial !== undefined && initial < minExecutors) {
      nearestOrigin(job, context, [INITIAL, MIN])?.report(
        `${INITIAL} is ${initial}, below ${MIN}, which is ${minExecutors}. Start with at least ${minExecutors}.`,
      );
    }
  },
};
