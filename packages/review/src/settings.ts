import type { Catalog } from '@runyard/catalog';
import type { CatalogSnapshot } from './catalog-snapshot.ts';
import { compareFields } from './fields.ts';
import type { FieldChange } from './model.ts';

/** The catalog's and the environment's own settings. A var shows where it is used, and only there is it known to be a secret. */
export function compareSettings(before: CatalogSnapshot | undefined, after: CatalogSnapshot): FieldChange[] {
  if (!before) return [];
  return compareFields(
    { values: settingsOf(before.catalog), snapshot: before },
    { values: settingsOf(after.catalog), snapshot: after },
  );
}

function settingsOf({ name, environment }: Catalog): object {
  const { databasePrefix, limits, prices, alerts, samples } = environment;
  const targets = alerts.map((alert) => (alert.kind === 'webhook' ? `webhookEnv ${alert.urlVariable}` : alert.kind));
  const shared = { name, databasePrefix, limits, prices, alerts: targets, samples };
  if (environment.kind === 'local') return shared;
  const { account, region, state, warehouse, executionRole, wakeUps } = environment;
  return { ...shared, account, region, state, warehouse, executionRole, wakeUps };
}

/** Whether the later revision would find the earlier one's ledger. */
export function keepsLedger({ environment: before }: Catalog, { environment: after }: Catalog): boolean {
  return after.kind === 'local' || before.state === after.state;
}

export function warningsAboutSettings(before: Catalog, after: Catalog): string[] {
  const warnings: string[] = [];
  const [old, now] = [before.environment, after.environment];
  if (!keepsLedger(before, after)) {
    warnings.push(`"state" moves. Unless its content is copied first, every job starts afresh, without its history.`);
  } else if (before.name !== after.name && after.renamedFrom !== before.name) {
    warnings.push(`The catalog is renamed, and its state will be refused. Add "renamedFrom: ${before.name}".`);
  }
  if (old.kind === 'aws' && now.kind === 'aws' && (old.account !== now.account || old.region !== now.region)) {
    warnings.push(
      `The applications and tables in ${old.account}, ${old.region} stay there, and nothing looks after them.`,
    );
  }
  return warnings;
}
