import { type Catalog, MARK } from '@runyard/catalog';
import type { DeploymentRecord } from './ledger/documents/index.ts';

/** Whose marks count as ours (P6). */
export interface Owner {
  catalog: string;
  formerNames: readonly string[];
  environment: string;
}

export type Ownership = 'ours' | 'unmarked' | 'theirs';

export function ownerOf(catalog: Catalog, deployment: DeploymentRecord | undefined): Owner {
  const formerNames = deployment ? [deployment.catalog, ...deployment.formerNames] : [];
  if (catalog.renamedFrom !== undefined) formerNames.push(catalog.renamedFrom);
  return { catalog: catalog.name, formerNames, environment: catalog.environment.name };
}

export function ownershipOf(marks: Record<string, string>, owner: Owner): Ownership {
  const catalog = marks[MARK.catalog];
  if (catalog === undefined) return 'unmarked';
  const sameCatalog = catalog === owner.catalog || owner.formerNames.includes(catalog);
  return sameCatalog && marks[MARK.environment] === owner.environment ? 'ours' : 'theirs';
}

export function marksOf(owner: Owner, commit: string): Record<string, string> {
  return { [MARK.catalog]: owner.catalog, [MARK.environment]: owner.environment, [MARK.commit]: commit };
}

export function describeOwner(marks: Record<string, string>): string {
  return `the catalog "${marks[MARK.catalog] ?? ''}" in the environment "${marks[MARK.environment] ?? ''}"`;
}
