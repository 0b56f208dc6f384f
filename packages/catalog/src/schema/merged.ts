import { applicationSchema } from './application.ts';
import { catalogSchema } from './catalog.ts';
import { jobSchema } from './job.ts';
import type { Kind, Shape } from './shape.ts';

/** Each kind once merged, as plain JSON. This is what the validator checks. */
export const MERGED_SHAPES = JSON.parse(
  JSON.stringify({ Catalog: catalogSchema, Application: applicationSchema, Job: jobSchema }),
) as Record<Kind, Shape>;
