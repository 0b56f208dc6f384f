import type { ApplicationSettings, ConfigurationOverrides, ExecutionIamPolicy, RetryPolicy } from '@runyard/catalog';

/** The body of `CreateApplication`. */
export interface ApplicationRequest extends ApplicationSettings {
  name: string;
  clientToken: string;
  tags: Record<string, string>;
}

/** The body of `StartJobRun`. Every engine takes it, the local one too. */
export interface JobRunRequest {
  applicationId: string;
  clientToken: string;
  name: string;
  executionRoleArn: string;
  jobDriver:
    | { sparkSubmit: { entryPoint: string; entryPointArguments?: string[]; sparkSubmitParameters?: string } }
    | { hive: { query: string; initQueryFile?: string; parameters?: string } };
  configurationOverrides?: ConfigurationOverrides;
  executionTimeoutMinutes?: number;
  executionIamPolicy?: ExecutionIamPolicy;
  mode?: 'BATCH' | 'STREAMING';
  retryPolicy?: RetryPolicy;
  tags: Record<string, string>;
}
