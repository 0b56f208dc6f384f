import { EMRServerless } from '@aws-sdk/client-emr-serverless';
import type { ClientConfig } from '../clients.ts';
import type { EmrAction, EmrCall } from './api.ts';
import { paced } from './pacing.ts';

/** EMR Serverless through the SDK, within the account's rate quotas. */
export function emrClient(config: ClientConfig): EmrCall {
  // `paced` owns the retries: the SDK's would pass the quotas by, and resend a start whose reply was lost.
  const client = new EMRServerless({ ...config, maxAttempts: 1 });
  return paced((action, input) => {
    const method = (action.charAt(0).toLowerCase() + action.slice(1)) as Uncapitalize<EmrAction>;
    return (client[method] as (input: object) => Promise<unknown>)(input);
  });
}
