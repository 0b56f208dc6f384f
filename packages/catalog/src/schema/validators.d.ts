// The types of `#validators`, which scripts/generate.ts compiles from this folder's schemas.
import type { ErrorObject } from 'ajv';
import type { Kind, Shape } from './shape.ts';

export const shapes: Record<Kind, Shape>;
export const validators: Record<Kind, { (value: unknown): boolean; errors?: ErrorObject[] | null }>;
