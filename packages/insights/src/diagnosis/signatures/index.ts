import { ACCESS_SIGNATURES } from './access.ts';
import { CAPACITY_SIGNATURES } from './capacity.ts';
import { DATA_SIGNATURES } from './data.ts';
import { DEPENDENCY_SIGNATURES } from './dependencies.ts';
import { REQUEST_SIGNATURES } from './requests.ts';
import { RESOURCE_SIGNATURES } from './resources.ts';
import { type FailureEvidence, type KnownFailure, quote, type Signature } from './signature.ts';

/** The first that fits wins, so the more particular come first. */
export function allSignatures(): Signature[] {
  return [
    CAPACITY_SIGNATURES,
    RESOURCE_SIGNATURES,
    ACCESS_SIGNATURES,
    DEPENDENCY_SIGNATURES,
    DATA_SIGNATURES,
    REQUEST_SIGNATURES,
  ].flat();
}

export function matchSignature(evidence: FailureEvidence): KnownFailure | undefined {
  const signatures = allSignatures();
  // A log holds troubles that Spark got over. An exception in the user's own code is not to be blamed on one of them.
  const hasOwnCause =
    evidence.trace !== undefined && !/Spark|Py4J|Fetch|IO|IllegalState/.test(evidence.trace.exception.type);
  const inLog = hasOwnCause ? [] : signatures.filter((signature) => signature.inLog);
  return firstMatch(signatures, evidence, evidence.failure) ?? firstMatch(inLog, evidence, evidence.log);
}

function firstMatch(signatures: Signature[], evidence: FailureEvidence, text: string): KnownFailure | undefined {
  for (const signature of signatures) {
    const match = signature.pattern.exec(text);
    if (!match) continue;
    for (let group = 1; group < match.length && !signature.catchesNames; group++) {
      const caught = match[group];
      if (caught !== undefined) match[group] = quote(evidence, caught);
    }
    const remedy = signature.explain(evidence, match);
    if (remedy) return { signature: signature.name, ...remedy };
  }
  return undefined;
}
