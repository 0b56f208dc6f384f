import { STSClient, type STSClientConfig } from '@aws-sdk/client-sts';
import { ServiceTime } from '@runyard/core';

export type ClientConfig = Pick<
  STSClientConfig,
  'region' | 'credentials' | 'customUserAgent' | 'maxAttempts' | 'systemClockOffset'
> & {
  requestHandler: { connectionTimeout: number; socketTimeout: number };
  extensions: { configure(client: { httpHandler(): unknown }): void }[];
};

interface HttpHandler {
  handle(...args: unknown[]): Promise<{ response: { headers: Partial<Record<string, string>> } }>;
}

/** What every client shares: the Region, the time limits, credentials that are looked up once, and AWS's time. */
export function clientConfig(region: string, time = new ServiceTime()): ClientConfig {
  // The SDK is pinned to versions that support Node 20, so its notice about later ones tells users nothing.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const config = {
    region,
    customUserAgent: 'runyard',
    // The SDK would wait for ever. The limit is on silence, not on the whole call, so that a large upload can finish.
    requestHandler: { connectionTimeout: 5_000, socketTimeout: 15_000 },
  };
  return {
    ...config,
    credentials: new STSClient(config).config.credentials,
    extensions: [{ configure: (client) => keepTime(client.httpHandler() as HttpHandler, time) }],
    // AWS refuses a signature whose time is far off. Each client would otherwise learn that by failing once.
    get systemClockOffset() {
      return time.offsetMs;
    },
  };
}

/** Every reply says what time it is, a refusal too. */
function keepTime(handler: HttpHandler, time: ServiceTime): void {
  const handle = handler.handle.bind(handler);
  handler.handle = async (...args) => {
    const replied = time.asking();
    const result = await handle(...args);
    const { date, age } = result.response.headers;
    // With an `Age` it comes from a cache.
    if (age === undefined) replied(date);
    return result;
  };
}
