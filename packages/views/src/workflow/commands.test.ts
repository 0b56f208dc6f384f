import { expect, it } from 'vitest';
import { withoutWorkflowCommands, workflowCommand } from './commands.ts';

it('keeps values from ending a property or starting another command', () => {
  expect(workflowCommand('error', { file: 'a,b::c.yaml', line: 3 }, '50%\r\n::add-mask::x')).toBe(
    '::error file=a%2Cb%3A%3Ac.yaml,line=3::50%25%0A::add-mask::x',
  );
  expect(workflowCommand('notice', {}, 'hello')).toBe('::notice::hello');
});

it('breaks what a runner would obey in a log, and nothing else', () => {
  expect(withoutWorkflowCommands('arn:aws:iam::1\n  ::error::x\nsee ##[group]')).toBe(
    'arn:aws:iam::1\n  :\u200b:error::x\nsee ##\u200b[group]',
  );
});
