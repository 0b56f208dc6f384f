import * as v from 'valibot';
import type { DocumentFormat, Migration } from './codec.ts';
import * as documents from './documents/index.ts';
import * as from1 from './migrations/from-1.ts';
import { SliceDocument } from './migrations/slices-1.ts';

/**
 * Every kind of document. A change that an older Runyard would drop or misread adds a migration to the end of that
 * document's line, which raises its version and no other's.
 */
export const FORMATS = {
  lease: format(documents.LeaseRecord),
  deployment: format(documents.DeploymentRecord, from1.deployment),
  definitions: format(documents.DefinitionsRecord),
  policies: format(documents.PoliciesRecord),
  alerts: format(documents.AlertsRecord, from1.alerts),
  application: format(documents.ApplicationRecord),
  job: format(documents.JobRecord, from1.job),
  table: {
    ...format(documents.TableRecord, from1.table),
    remedy: 'Restore an earlier object version, or delete it and have `runyard recover` rebuild it.',
  },
  stale: format(documents.StaleRecord),
  page: {
    ...format(documents.Page),
    remedy: 'Restore it, or have `runyard recover` rebuild the table from its marks.',
  },
  /** Only read. */
  slice: format(SliceDocument),
  manifest: format(documents.Manifest),
  attempt: format(documents.ClosedAttempt, from1.attempt),
  skip: format(documents.Skip),
  move: format(documents.Move, from1.move),
  collected: format(v.object({})),
};

function format<T>(schema: v.GenericSchema<T>, ...migrations: Migration[]): DocumentFormat<T> {
  return { schema, migrations };
}
