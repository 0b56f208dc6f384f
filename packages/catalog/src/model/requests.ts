import type { Classification, MonitoringConfiguration } from './application.ts';

export interface ConfigurationOverrides {
  applicationConfiguration?: Classification[];
  monitoringConfiguration?: MonitoringConfiguration;
  diskEncryptionConfiguration?: Record<string, unknown>;
}

export interface ExecutionIamPolicy {
  policy?: string;
  policyArns?: string[];
}

export interface RetryPolicy {
  maxAttempts?: number;
  maxFailedAttemptsPerHour?: number;
}
