import type { AwsEnvironment } from '@runyard/catalog';
import type { Account } from '@runyard/importer';
import { checkAccount, identify } from './access.ts';
import { clientConfig } from './clients.ts';
import { send } from './engine/api.ts';
import { emrClient } from './engine/client.ts';
import { createEngine } from './engine/engine.ts';
import { attempt, orOn } from './errors.ts';

const gone = orOn(['ResourceNotFoundException'], undefined);

/** What `import --live` reads. It needs no bucket, so it works before an environment has been set up. */
export async function openInventory(environment: AwsEnvironment): Promise<Account> {
  const config = clientConfig(environment.region);
  checkAccount(await identify(config), environment);
  const call = emrClient(config);

  return {
    async describeApplications() {
      const found = [];
      for (const { id } of await createEngine(call).listApplications()) {
        const reply = await attempt(`read the application ${id}`, () =>
          send(call, 'GetApplication', { applicationId: id }).catch(gone),
        );
        if (reply?.application && reply.application.state !== 'TERMINATED')
          found.push({ id, description: reply.application });
      }
      return found;
    },

    async listRuns(applicationId, createdAfter) {
      const runs = [];
      let nextToken: string | undefined;
      do {
        const filter = { applicationId, createdAtAfter: new Date(createdAfter), maxResults: 50, nextToken };
        const page = await attempt(`list the job runs of the application ${applicationId}`, () =>
          send(call, 'ListJobRuns', filter).catch(gone),
        );
        for (const { id = '', name, state = '', createdAt } of page?.jobRuns ?? []) {
          runs.push({ id, name, state, createdAt: createdAt?.toISOString() ?? createdAfter });
        }
        nextToken = page?.nextToken;
      } while (nextToken);
      return runs;
    },

    async describeRun(applicationId, jobRunId) {
      const reply = await attempt(`read the job run ${jobRunId}`, () =>
        send(call, 'GetJobRun', { applicationId, jobRunId }).catch(gone),
      );
      return reply?.jobRun;
    },
  };
}
