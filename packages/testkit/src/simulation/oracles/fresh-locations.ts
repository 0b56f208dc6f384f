import { ENVIRONMENT } from '../blueprint.ts';
import type { Evidence } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P2: one attempt, one fresh location, which nothing but its own job run ever writes to. */
export function freshLocations(evidence: Evidence): Oracle {
  return {
    beforeWrite({ call }) {
      const isIntoWarehouse = call.name === 'store.put' && call.args[0].startsWith(ENVIRONMENT.warehouse);
      return isIntoWarehouse ? `Runyard itself writes ${call.args[0]}` : undefined;
    },
    started(attempt, run) {
      if (run !== attempt.run) return undefined;
      if (attempt.locations.size > 0 && (run.request.retryPolicy?.maxAttempts ?? 1) > 1) {
        return `the service may retry ${attempt.id} into the same location`;
      }
      return firstOf(attempt.locations, ([table, location]) => {
        const root = `${ENVIRONMENT.warehouse}${table.replace('.', '/')}/`;
        if (!location.startsWith(root) || !/^[^/=_.][^/=]*\/$/.test(location.slice(root.length))) {
          return `${attempt.id} writes to ${location}, which is no folder of its own below ${root}`;
        }
        // A second job run of the same attempt is for P3 to report.
        const first = evidence.writerOf(location);
        return first?.id === attempt.id ? undefined : `${attempt.id} writes to ${location}, as ${first?.id} did`;
      });
    },
  };
}
