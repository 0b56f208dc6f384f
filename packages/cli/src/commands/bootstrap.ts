import { bootstrapTemplate, needsOf, templateText } from '@runyard/aws/bootstrap';
import { UserError } from '@runyard/core';
import { openCatalog } from '../catalog.ts';
import type { BootstrapArgs } from '../declarations/bootstrap.ts';
import type { Invocation } from '../frame/invocation.ts';
import { Checkout } from '../git/checkout.ts';
import { tryGit } from '../git/git.ts';

const REPOSITORY = /^(?<owner>[\w-]+)\/(?<name>[\w.-]+)$/;
const REMOTE = /[@/]github\.com[:/](?<owner>[\w-]+)\/(?<name>[\w.-]+?)(?:\.git)?\/?$/;

export function action(invocation: Invocation, options: BootstrapArgs): undefined {
  const catalog = openCatalog(invocation);
  const { environment } = catalog;
  if (environment.kind === 'local') {
    throw new UserError('The local environment needs nothing on AWS.', {
      hint: 'Name another one, as in `--env prod`.',
    });
  }
  const { catalogFolder } = invocation;
  const branch = options.branch ?? Checkout.find(catalogFolder)?.defaultBranch() ?? 'main';
  if (!/^[\w./-]+$/.test(branch)) throw new UserError(`--branch takes the name of one branch, not "${branch}".`);

  const needs = needsOf(catalog, environment);
  const template = bootstrapTemplate(needs, { ...repositoryOf(options.repository, catalogFolder), branch });
  invocation.output.result(template, () => templateText(needs, template));
}

/** Where the remote is not on GitHub, the template asks for the repository when it is deployed. */
function repositoryOf(given: string | undefined, folder: string): { owner?: string; name?: string } {
  if (given === undefined)
    return REMOTE.exec(tryGit(folder, ['remote', 'get-url', 'origin']).stdout.trim())?.groups ?? {};
  const parts = REPOSITORY.exec(given)?.groups;
  if (!parts) throw new UserError(`--repository takes OWNER/NAME, such as acme/data-jobs, not "${given}".`);
  return parts;
}
