import { STSClient, type STSClientConfig } from '@aws-sdk/client-sts';

export type ClientConfig = Pick<STSClientConfig, 'region' | 'credentials' | 'customUserAgent' | 'maxAttempts'> & {
  requestHandler: { connectionTimeout: number; socketTimeout: number };
};

/** What every client shares: the Region, the time limits, and credentials that are looked up once. */
export function clientConfig(region: string): ClientConfig {
  // The SDK is pinned to versions that support Node 20, so its notice about later ones tells users nothing.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const config = {
    region,
    customUserAgent: 'runyard',
    // The SDK would wait for ever. The limit is on silence, not on the whole call, so that a large upload can finish.
    requestHandler: { connectionTimeout: 5_000, socketTimeout: 15_000 },
  };
  return { ...config, credentials: new STSClient(config).config.credentials };
}
