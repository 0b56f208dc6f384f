/** Text, or an intrinsic function that gives text. */
export type StackValue = string | object;

export interface Resource {
  Type: string;
  Condition?: string;
  DeletionPolicy?: 'RetainExceptOnCreate';
  UpdateReplacePolicy?: 'Retain';
  Properties: Record<string, unknown>;
}

/** A template, or one part of it. */
export interface Sections {
  Parameters?: Record<string, object>;
  Conditions?: Record<string, object>;
  Resources?: Record<string, Resource>;
  Outputs?: Record<string, { Description: string; Value: StackValue }>;
}

export interface Statement {
  Sid?: string;
  Effect: 'Allow' | 'Deny';
  Principal?: StackValue;
  Action: string[];
  Resource?: StackValue[];
  Condition?: Record<string, Record<string, StackValue | StackValue[]>>;
}

/** For what holds data, or serves other stacks too. */
export const OUTLIVES_THE_STACK = { DeletionPolicy: 'RetainExceptOnCreate', UpdateReplacePolicy: 'Retain' } as const;

export const ref = (name: string): object => ({ Ref: name });
export const sub = (text: string): object => ({ 'Fn::Sub': text });
export const arnOf = (resource: string): object => ({ 'Fn::GetAtt': [resource, 'Arn'] });
export const isGiven = (parameter: string): object => ({ 'Fn::Not': [{ 'Fn::Equals': [ref(parameter), ''] }] });

export function policyDocument(statements: Statement[]): object {
  return { Version: '2012-10-17', Statement: statements };
}

/** A parameter that is on by default, and a condition of the same name with `Should` in front. */
export function switchFor(name: string, Description: string): Sections {
  return {
    Parameters: { [name]: { Type: 'String', Description, AllowedValues: ['true', 'false'], Default: 'true' } },
    Conditions: { [`Should${name}`]: { 'Fn::Equals': [ref(name), 'true'] } },
  };
}

export function merged(parts: Sections[]): Required<Sections> {
  const all = <Name extends keyof Sections>(name: Name): Required<Sections>[Name] =>
    Object.assign({}, ...parts.map((part) => part[name])) as Required<Sections>[Name];
  return {
    Parameters: all('Parameters'),
    Conditions: all('Conditions'),
    Resources: all('Resources'),
    Outputs: all('Outputs'),
  };
}
