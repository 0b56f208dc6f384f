import { describeEngine, describeScheduler, describeStore, describeTables } from '@runyard/testkit/contracts';
import { openAws, resourceNames } from '../src/index.ts';
import { useAws } from './account.ts';

const aws = useAws();
const open = () => openAws({ ...aws().environment, wakeUps: true }, { catalog: 'sensors' });

describeStore('S3', async () => ({ store: (await open()).store, root: `${aws().environment.state}ledger/` }));

describeTables('Glue', async () => ({
  tables: (await open()).tables,
  database: 'gold',
  root: aws().environment.warehouse,
}));

describeEngine('EMR Serverless', async () => {
  const { emr, environment } = aws();
  emr.timings = { createMs: 60, startMs: 60, stopMs: 60, launchMs: 60, cancelMs: 60 };
  emr.executor = ({ request }, finish) => {
    if (request.name === 'it-succeeds') finish({ state: 'SUCCESS' });
    if (request.name === 'it-fails') finish({ state: 'FAILED', stateDetails: 'ExitCode: 3' });
  };
  return { engine: (await open()).engine, requestFor: () => ({ executionRoleArn: environment.executionRole }) };
});

describeScheduler('EventBridge Scheduler', async () => {
  await aws().scheduler.createScheduleGroup({ Name: resourceNames('sensors', 'prod').base });
  return (await open()).scheduler!;
});
