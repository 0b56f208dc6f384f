import type { Rule } from '@runyard/catalog';

const MOST_CHARACTERS = 2048;

const policyOn = (resource: string): string => `
executionIamPolicy:
  policy: '{"Statement": [{"Effect": "Allow", "Action": "s3:GetObject", "Resource": "${resource}"}]}'`;

export const iamPolicy: Rule = {
  name: 'iam-policy',
  severity: 'error',
  description:
    "A job's `executionIamPolicy` is JSON on one line, of 2,048 characters together with its `policyArns`. An " +
    "access-point alias cannot stand in a policy: it needs the access point's ARN.",
  failing: { job: policyOn('arn:aws:s3:::raw-abc123-ext-s3alias/*') },
  passing: { job: policyOn('arn:aws:s3:us-east-1:111122223333:accesspoint/raw/object/*') },
  job({ executionIamPolicy }, { report }) {
    if (!executionIamPolicy) return;
    const { policy = '', policyArns = [] } = executionIamPolicy;
    const path = ['executionIamPolicy', 'policy'];
    const length = policy.length + policyArns.join('').length;
    if (policy !== '' && !isJsonObject(policy)) {
      report(path, 'this is not a policy in JSON. Check its quotes and commas.');
    } else if (policy.trim().includes('\n')) {
      report(
        path,
        'AWS takes the policy on one line. Start the block with ">-" and indent its lines alike, or join them.',
      );
    }
    if (length > MOST_CHARACTERS) {
      report(
        ['executionIamPolicy'],
        `the policy and its ARNs have ${length} characters, and AWS takes ${MOST_CHARACTERS}. Move statements into a managed policy.`,
      );
    }
    if (/arn:aws[\w-]*:s3:::[\w.-]+-s3alias\b/.test(policy)) {
      report(
        path,
        'an access-point alias grants nothing in a policy. Use arn:aws:s3:REGION:ACCOUNT:accesspoint/NAME, and the same with /object/*.',
      );
    }
  },
};

function isJsonObject(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}
