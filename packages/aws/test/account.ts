import { startAws, type TestAws } from '@runyard/testkit';
import { afterAll, beforeAll, beforeEach, vi } from 'vitest';

/** One test account for a file, emptied before each test, with this process's SDK pointed at it. */
export function useAws(): () => TestAws {
  let aws: TestAws;
  beforeAll(async () => {
    aws = await startAws({ itemsAReply: 30 });
  });
  beforeEach(async () => {
    await aws.reset();
    for (const [name, value] of Object.entries(aws.env)) vi.stubEnv(name, value);
  });
  afterAll(async () => {
    vi.unstubAllEnvs();
    await aws.stop();
  });
  return () => aws;
}
