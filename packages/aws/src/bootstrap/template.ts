import { stringify } from 'yaml';
import { resourceNames } from '../names.ts';
import { buckets } from './buckets.ts';
import { merged, ref, type Sections } from './cloudformation.ts';
import { monitoring } from './monitoring.ts';
import type { Needs } from './needs.ts';
import { jobRole, workflowRoles, type GitHubRepository } from './roles.ts';
import { accessPointParameters } from './s3-arns.ts';
import { wakeUps } from './wake-ups.ts';

export interface StackTemplate extends Required<Sections> {
  AWSTemplateFormatVersion: string;
  Description: string;
  Rules: object;
}

/** The CloudFormation for all that an environment needs and that the reconciler does not make itself. */
export function bootstrapTemplate(needs: Needs, repository: GitHubRepository): StackTemplate {
  const { name, account, region } = needs.environment;
  // The policies spell out their ARNs, so anywhere else the stack would deploy and then not work.
  const assertion = (parameter: string, value: string): object => ({
    Assert: { 'Fn::Equals': [ref(parameter), value] },
    AssertDescription: `The environment ${name} is in ${value}`,
  });
  return {
    AWSTemplateFormatVersion: '2010-09-09',
    Description: `Runyard: what the catalog ${needs.catalog} needs in the environment ${name}`,
    Rules: { RightPlace: { Assertions: [assertion('AWS::AccountId', account), assertion('AWS::Region', region)] } },
    ...merged([
      workflowRoles(needs, repository),
      jobRole(needs),
      buckets(needs),
      accessPointParameters(needs),
      needs.environment.wakeUps ? wakeUps(needs) : {},
      monitoring(needs),
    ]),
  };
}

/** The template as YAML, headed by the command that deploys it. */
export function templateText(needs: Needs, template: StackTemplate): string {
  const { name, region } = needs.environment;
  const required = Object.entries(template.Parameters).filter(([, parameter]) => !('Default' in parameter));
  const command = [
    `aws cloudformation deploy --template-file FILE --region ${region}`,
    `--stack-name ${resourceNames(needs.catalog, name).base} --capabilities CAPABILITY_NAMED_IAM`,
    ...(required.length > 0 ? [`--parameter-overrides ${required.map(([key]) => `${key}=...`).join(' ')}`] : []),
  ];
  const heading = [
    `# Printed by \`runyard bootstrap --env ${name}\`. Save it as FILE, then:`,
    `#   ${command.join(' \\\n#     ')}`,
    '# Print and deploy it again when the catalog gains a database, an input location or a role.',
  ];
  // CloudFormation reads YAML 1.1, where a bare 2012-10-17 is a date, and takes no aliases.
  return `${heading.join('\n')}\n${stringify(template, { version: '1.1', aliasDuplicateObjects: false, lineWidth: 0 })}`;
}
