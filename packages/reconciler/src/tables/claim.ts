import { type Catalog, outputOf, type TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { ReadOnlyLedger } from '../ledger/ledger.ts';
import { describeOwner, type Owner, ownerOf, ownershipOf } from '../ownership.ts';
import type { LiveTable, ReadOnlyPorts } from '../ports/index.ts';
import type { TableSources } from './kind.ts';

/** In whose name a table is written. */
export interface Claim {
  owner: Owner;
  commit: string;
  /** Whether it may take over a table that carries no mark. */
  adopt: boolean;
}

/** `adopt`: the attempt in hand was recorded with it, whatever the catalog says by now. */
export function sourcesFor(
  { catalog, ledger, ports }: { catalog: Catalog; ledger: ReadOnlyLedger; ports: ReadOnlyPorts },
  table: TableName,
  adopt = false,
): TableSources {
  const claim = {
    owner: ownerOf(catalog, ledger.records.deployment),
    commit: ports.repository.commit,
    adopt: adopt || outputOf(catalog, table)?.output.adopt === true,
  };
  return { ledger, tables: ports.tables, store: ports.store, claim };
}

/** The error for writing to a table that is someone else's (P6). */
export function trespass({ name, parameters }: LiveTable, { owner, adopt }: Claim): UserError | undefined {
  const ownership = ownershipOf(parameters, owner);
  if (ownership === 'ours' || (ownership === 'unmarked' && adopt)) return undefined;
  return ownership === 'theirs'
    ? new UserError(`The table ${name} belongs to ${describeOwner(parameters)}.`, {
        hint: 'Write to another table, or give the environment a `databasePrefix`.',
      })
    : new UserError(`The table ${name} exists and does not carry Runyard's mark.`, {
        hint: 'Add `adopt: true` to the output to take it over, or write to another table.',
      });
}
