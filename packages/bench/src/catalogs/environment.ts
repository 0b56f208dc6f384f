import { ACCOUNT, REGION } from '@runyard/testkit/front';

/** The entry of `prod` in the generated catalogs. */
export const ENVIRONMENT = {
  account: ACCOUNT,
  region: REGION,
  state: 's3://bench-state/prod/',
  warehouse: 's3://bench-lake/warehouse/',
  executionRole: `arn:aws:iam::${ACCOUNT}:role/bench-jobs`,
};
