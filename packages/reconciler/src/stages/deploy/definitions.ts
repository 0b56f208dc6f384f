import { createHash } from 'node:crypto';
import { isolated } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import { definitionsOf } from './stand-in.ts';

/** Keeps a copy of the deployed catalog, so that it can carry on whatever becomes of the repository. */
export const recordDefinitions: Stage = ({ catalog, ledger, ports }, take) =>
  isolated({ kind: 'ledger' }, async () => {
    const { deployment } = ledger.records;
    const record = await definitionsOf(catalog, ports.repository);
    // Files are named from the working folder, and another one is no reason to write.
    const text = JSON.stringify(record, (key, value: unknown) => (key === 'file' ? undefined : value));
    const definitions = createHash('sha256').update(text).digest('hex').slice(0, 16);
    if (!deployment || deployment.definitions === definitions) return [];
    return take({
      async act({ ledger: writable }) {
        // First, or after a crash in between a deploy of the earlier definitions would take the copy for its own.
        if (deployment.definitions) await writable.saveDeployment({ ...deployment, definitions: undefined });
        await writable.saveDefinitions(record);
        await writable.saveDeployment({ ...deployment, definitions });
      },
    });
  });
