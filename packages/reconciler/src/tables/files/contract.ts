import type { Column } from '@runyard/core';
import type { AttemptOutput } from '../../ledger/documents/attempt.ts';
import { UnfitOutput } from '../checks/unfit-output.ts';

/** A column as the files have it. CSV and JSON give names only. */
export interface FoundColumn {
  name: string;
  type?: string;
}

/** Refuses files that break the output's contract, naming every difference at once. */
export function checkContract(output: AttemptOutput, contract: readonly Column[], found: readonly FoundColumn[]): void {
  // CSV is read by position, so there even a copy of a partition key would shift the columns.
  const written = output.format === 'csv' ? found : withoutPartitionKeys(output, found);
  const writtenByName = new Map(written.map((column) => [column.name, column]));
  const declared = new Set(contract.map((column) => column.name));
  const differences: string[] = [];

  for (const { name, type } of contract) {
    const column = writtenByName.get(name);
    if (!column) {
      // A JSON writer leaves out nulls, so a column that is null throughout appears nowhere.
      if (output.format !== 'json') differences.push(`${name} (${type}) is missing from the files`);
    } else if (column.type !== undefined && storedAs(column.type) !== storedAs(type)) {
      differences.push(`${name} is ${column.type} in the files, but is declared as ${type}`);
    }
  }
  for (const { name, type } of written) {
    if (!declared.has(name)) differences.push(`${type ? `${name} (${type})` : name} is in the files, but not declared`);
  }
  if (differences.length === 0 && output.format === 'csv' && written.some((c, at) => c.name !== contract[at]?.name)) {
    differences.push(`CSV is read by position, and the files have the order ${written.map((c) => c.name).join(', ')}`);
  }
  if (differences.length > 0) throw new UnfitOutput(`does not match its columns: ${differences.join('; ')}.`);
}

/** Readers take a partition key from the partition, and pass over a column of that name in the files. */
export function withoutPartitionKeys<C extends FoundColumn>(output: AttemptOutput, columns: readonly C[]): C[] {
  const keys = new Set([...output.fixed, ...output.partitionBy].map((key) => key.name));
  return columns.filter((column) => !keys.has(column.name));
}

/** Glue stores names in lower case. Refuses those that readers could then not tell apart, or not use. */
export function foldNames<C extends FoundColumn>(columns: readonly C[]): C[] {
  const spellings = new Map<string, string>();
  return columns.map((column) => {
    if (!/^[\p{L}\p{M}\p{N}_]{1,255}$/u.test(column.name)) {
      throw new UnfitOutput(
        `has a column named ${JSON.stringify(column.name)}. Athena takes only letters, digits and _: give it an alias.`,
      );
    }
    const name = column.name.toLowerCase();
    const twin = spellings.get(name);
    if (twin !== undefined) {
      throw new UnfitOutput(`has the columns ${twin} and ${column.name}, which are one name to Glue. Rename one.`);
    }
    spellings.set(name, column.name);
    return { ...column, name };
  });
}

/** Files know no length of a text. */
function storedAs(type: string): string {
  return type.replace(/\b(var)?char\(\d+\)/g, 'string');
}
