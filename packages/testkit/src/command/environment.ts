import { devNull } from 'node:os';

/** `undefined` removes a variable. */
export type Variables = Record<string, string | undefined>;

const NOT_INHERITED = /^(AWS_|GITHUB_|GH_|GIT_|RUNNER_|ACTIONS_|VITEST|NODE_OPTIONS$|CI$|FORCE_COLOR$|NO_COLOR$)/;

/** This process's environment without its credentials, its git settings or its CI, and with AWS and GitHub on loopback. */
export function loopbackEnvironment(overrides: Variables = {}): Variables {
  // Nothing listens on port 1, so a test that starts no server gets a refusal at once.
  const nowhere = 'http://127.0.0.1:1';
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name))),
    AWS_ENDPOINT_URL: nowhere,
    AWS_ACCESS_KEY_ID: 'testing',
    AWS_SECRET_ACCESS_KEY: 'testing',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    GITHUB_API_URL: nowhere,
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_AUTHOR_NAME: 'Test',
    GIT_AUTHOR_EMAIL: 'test@example.com',
    GIT_COMMITTER_NAME: 'Test',
    GIT_COMMITTER_EMAIL: 'test@example.com',
    ...overrides,
  };
}
