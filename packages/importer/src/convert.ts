import { type Catalog, type MapNode, nearestOrAll, quotedList, textAt } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { applicationDefinition } from './application.ts';
import { shieldFromDefaults } from './defaults.ts';
import { jobFields } from './job.ts';
import { type Fields, present, type Remarks } from './outcome.ts';
import type { AwsRequest } from './read-requests.ts';
import { computedFields } from './request-reader.ts';

/** The catalog that a definition is made for. */
export interface Destination {
  /** Resolved for each of its environments. */
  catalogs: Catalog[];
  /** The environment that the requests come from, if the user said. */
  environment?: string;
  defaultsIn(environment: string): MapNode | undefined;
  /** The type of each application, with those that are being imported. */
  applications: Map<string, string>;
}

/** These say which application and which call a request was, and Runyard sets them itself. */
const IDENTIFYING = /^(applicationId|clientToken|name)(\.\$)?$/;

/** The definition for a request. It is of no use if a refusal was added. */
export function definitionFor(request: AwsRequest, name: string, destination: Destination, remarks: Remarks): Fields {
  const fields = Object.fromEntries(Object.entries(request.fields).filter(([field]) => !IDENTIFYING.test(field)));
  for (const path of computedFields(fields)) {
    remarks.refusals.push(
      `"${path}" is worked out by Step Functions or CloudFormation as they run. Write its value in its place.`,
    );
  }
  if (remarks.refusals.length > 0) return {};
  try {
    return request.kind === 'Job'
      ? jobDefinition({ ...request, fields }, name, destination, remarks)
      : applicationDefinition({ ...request, fields: { ...fields, name: request.fields.name } }, name, remarks);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    remarks.refusals.push(error.message);
    return {};
  }
}

function jobDefinition(request: AwsRequest, name: string, destination: Destination, remarks: Remarks): Fields {
  const { executionRole, ...fields } = jobFields(request, remarks);
  const application = chooseApplication(request.application, 'hive' in fields ? 'HIVE' : 'SPARK', destination, remarks);
  const { environments, ...role } = placeRole(executionRole, destination);
  const job = present({ kind: 'Job', name, application, ...role, ...fields });

  const shielded = destination.catalogs.flatMap(({ environment }) => {
    const defaults = destination.defaultsIn(environment.name);
    return defaults ? shieldFromDefaults(job, defaults) : [];
  });
  if (shielded.length > 0) {
    remarks.notes.push(
      `"null" keeps the catalog's defaults from changing it. Remove one to take that default: ${shielded.join(', ')}.`,
    );
  }
  return { ...job, ...present({ environments }) };
}

function chooseApplication(
  named: string | undefined,
  type: string,
  destination: Destination,
  remarks: Remarks,
): string | undefined {
  const { applications } = destination;
  if (named !== undefined) {
    if (!applications.has(named)) {
      const hint = nearestOrAll(named, applications.keys()) || ' Import it first.';
      remarks.refusals.push(`The catalog has no application "${named}".${hint}`);
    }
    return named;
  }
  const fitting = [...applications.keys()].filter((name) => applications.get(name) === type);
  const byDefault = textAt(destination.defaultsIn(destination.environment ?? 'local'), ['application']);
  const chosen = fitting.length === 1 ? fitting[0] : fitting.find((name) => name === byDefault);
  if (chosen) remarks.notes.push(`It runs on the application "${chosen}". Name another with --application.`);
  else if (fitting.length === 0)
    remarks.refusals.push(`The catalog has no ${type} application to run it on. Import its application first.`);
  else remarks.refusals.push(`Say with --application which of ${quotedList(fitting, 'and')} it runs on.`);
  return chosen;
}

/** Leaves out a role that the job would have anyway, and keeps one account's role out of the other environments. */
function placeRole(executionRole: unknown, destination: Destination): Fields {
  const onAws = destination.catalogs.flatMap(({ environment }) => (environment.kind === 'aws' ? [environment] : []));
  const sources = onAws.filter(({ name, account }) =>
    destination.environment === undefined
      ? String(executionRole).includes(`::${account}:`)
      : name === destination.environment,
  );
  if (sources.length === 0) return { executionRole };
  const differing = sources.filter(
    (source) =>
      executionRole !== (textAt(destination.defaultsIn(source.name), ['executionRole']) ?? source.executionRole),
  );
  if (differing.length === onAws.length) return { executionRole };
  return { environments: Object.fromEntries(differing.map(({ name }) => [name, { executionRole }])) };
}
