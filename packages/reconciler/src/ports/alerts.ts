import type { Instant } from '@runyard/core';

/** A place where people hear of trouble. */
export interface AlertSink {
  /** Stable and free of secrets: the ledger records deliveries under it. */
  name: string;
  /** Throws if the message may not have arrived. */
  send(alert: Alert): Promise<void>;
  /** Corrects or withdraws what was sent, where a target can do that without calling anyone. */
  amend?(alert: Alert): Promise<void>;
}

export interface Alert {
  /** The same for a trouble and for its end. */
  key: string;
  /** `closed`: it is over, and the data has not come. */
  state: 'firing' | 'recovered' | 'closed';
  kind: 'failure' | 'check' | 'deadline' | 'held' | 'blocking' | 'catalog';
  catalog: string;
  environment: string;
  job?: string;
  owner?: string;
  /** The first that it covers. */
  runTime?: Instant;
  message: string;
  /** What to type next, less `runyard` and the environment. */
  command?: string;
  /** Set if it has been sent before, and has got worse since. */
  repeatedAt?: Instant;
}
