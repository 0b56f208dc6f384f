import type { Stage, View } from '../../pass/stage.ts';
import type { Watch } from './plan.ts';
import { sendAlerts } from './send.ts';

const TOPIC = 'catalog';

/** One trouble for as long as the ledger notes an invalid catalog, however many commits that takes. */
export function watchCatalog({ ledger }: View): Watch {
  const { invalid, commit = '' } = ledger.records.deployment ?? {};
  const recovered = { how: 'recovered', message: `Commit ${commit.slice(0, 12)} is valid, and deployed.` } as const;
  const message = invalid && `Commit ${invalid.commit.slice(0, 12)} was not applied. ${invalid.message}`;
  return {
    troubles: message ? [{ topic: TOPIC, kind: 'catalog', message, command: 'validate' }] : [],
    endOf: ({ topic }) => (topic === TOPIC ? recovered : undefined),
  };
}

/** For a pass that does not know the deployed jobs, and so leaves their alerts as they are. */
export function sendCatalogAlert(): Stage {
  const send = sendAlerts(watchCatalog);
  return (view, ...rest) => send({ ...view, catalog: { ...view.catalog, jobs: new Map() } }, ...rest);
}
