import type { Instant } from '@runyard/core';

/** A place where people hear of trouble. */
export interface AlertSink {
  /** Stable and free of secrets: the ledger records deliveries under it. */
  name: string;
  /** Throws if the message may not have arrived. */
  send(alert: Alert): Promise<void>;
}

export interface Alert {
  /** The same for a trouble and for its recovery. */
  key: string;
  state: 'firing' | 'recovered';
  kind: 'failure' | 'check' | 'deadline';
  catalog: string;
  environment: string;
  job: string;
  owner?: string;
  runTime: Instant;
  message: string;
}
