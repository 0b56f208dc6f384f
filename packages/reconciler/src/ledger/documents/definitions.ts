import type { Application, CodeFile, Environment, Job } from '@runyard/catalog';
import * as v from 'valibot';

/** A definition as the loader resolved it. Fingerprints cover that form, so it gains only fields that may be left out. */
function resolved<Definition>(): v.GenericSchema<Definition> {
  return v.custom<Definition>((value) => v.is(v.looseObject({ name: v.string() }), value));
}

const Code = v.object({
  fingerprint: v.string(),
  files: v.array(
    v.object({
      role: v.custom<CodeFile['role']>((role) => typeof role === 'string'),
      declared: v.string(),
      key: v.string(),
    }),
  ),
  expressions: v.optional(v.array(v.string())),
});

/** The catalog as it was last deployed. It is read only to stand in for one that is invalid (P6). */
export const DefinitionsRecord = v.object({
  commit: v.string(),
  name: v.string(),
  environment: resolved<Environment>(),
  applications: v.array(resolved<Application>()),
  /** Producers first. `code` is left out where it could not be read. */
  jobs: v.array(v.object({ job: resolved<Job>(), code: v.optional(Code) })),
});
export type DefinitionsRecord = v.InferOutput<typeof DefinitionsRecord>;
