import { bootstrapTemplate, type Needs, type StackTemplate } from '@runyard/aws/bootstrap';
import type { AwsEnvironment } from '@runyard/catalog';
import type { Call } from './calls.ts';
import { missingPermissions } from './permissions.ts';

const ROLES: Record<string, string> = { deploy: 'DeployRole', plan: 'PlanRole', job: 'JobRole' };

/** Holds every call of every test against the policies that `bootstrap` prints, which nobody here can try on AWS. */
export class PolicyAudit {
  template: StackTemplate;
  readonly #denied = new Set<string>();

  /** The test's catalog is not known here. So the buckets and the role count, and any database will do. */
  constructor(environment: AwsEnvironment, inputs: string) {
    const needs: Needs = {
      catalog: 'sensors',
      environment: { ...environment, wakeUps: true },
      databases: ['*'],
      metastoreDatabases: [],
      jobRoles: [environment.executionRole],
      jobReads: [inputs],
      jobWrites: [],
      awaited: [inputs],
      logLocations: [],
      logGroups: [],
      usesVpc: true,
    };
    this.template = bootstrapTemplate(needs, {});
  }

  /** A client of the test's own, on a workflow's credentials, is not Runyard's doing. */
  examine(call: Call, tags: Record<string, string> = {}): void {
    const role = ROLES[call.accessKeyId];
    if (role === undefined || (role !== 'JobRole' && !/\brunyard\b/.test(call.userAgent))) return;
    for (const denial of missingPermissions(this.template, role, call, tags)) this.#denied.add(denial);
  }

  /** What was denied since the last time that this was asked. */
  takeDenials(): string[] {
    const denials = [...this.#denied];
    this.#denied.clear();
    return denials;
  }

  assertNoDenials(): void {
    const denials = this.takeDenials();
    if (denials.length === 0) return;
    throw new Error(
      `The bootstrap policies would refuse calls of the test that last used this account. If it has buckets or roles of its own, give its template to usePolicies().\n${denials.join('\n')}`,
    );
  }
}
