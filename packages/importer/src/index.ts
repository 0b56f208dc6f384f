export { type ImportOptions, importRequests } from './import-requests.ts';
export { type Account, requestsInAccount } from './live.ts';
export type { Imported } from './outcome.ts';
export { type AwsRequest, readRequests } from './read-requests.ts';
