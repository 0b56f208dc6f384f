import type { Alert, AlertSink } from '@runyard/reconciler';
import { runUrlOf } from '../actions/event.ts';
import { PATIENCE, withRetries, type Patience } from '../api/http.ts';
import { markerFor, RepositoryApi } from '../api/repository.ts';
import { detailOf, headlineOf, nextCommandOf } from './wording.ts';

const TITLE_LIMIT = 256;
const MENTION = /(?<![\w.])@[A-Za-z0-9][\w-]*(?:\/[\w.-]*\w)?/g;

/** Opens one issue for each trouble and closes it on recovery. Sending an alert twice does what sending it once does. */
export function githubIssueSink(env: NodeJS.ProcessEnv, patience: Patience = PATIENCE): AlertSink {
  return {
    name: 'githubIssue',
    send: (alert) => withRetries(patience, () => deliver(new RepositoryApi(env, patience), alert, runUrlOf(env))),
  };
}

async function deliver(api: RepositoryApi, alert: Alert, runUrl: string | undefined): Promise<void> {
  const marker = markerFor('alert', alert.catalog, alert.environment, alert.key);
  // The listing holds open issues only. Unlike the search API, it shows one that was opened a moment ago.
  const issue = await api.findOwn('issues', marker);
  const body = `${marker}\n${describe(alert, runUrl)}`;
  if (alert.state === 'firing') {
    if (!issue) await api.write('POST', 'issues', { title: headlineOf(alert).slice(0, TITLE_LIMIT), body });
    return;
  }
  if (issue?.number === undefined) return;
  const comments = `issues/${issue.number}/comments`;
  if (!(await api.findOwn(comments, marker))) await api.write('POST', comments, { body });
  await api.write('PATCH', `issues/${issue.number}`, { state: 'closed', state_reason: 'completed' });
}

function describe(alert: Alert, runUrl: string | undefined): string {
  const mentions = alert.owner?.match(MENTION)?.join(' ');
  const paragraphs = [
    `In the catalog \`${alert.catalog}\`:`,
    // An indented block has no closing mark for the text to imitate.
    `${headlineOf(alert)}\n\n${detailOf(alert)}`.replace(/\r\n?/g, '\n').replace(/^/gm, '    '),
    alert.state === 'firing' && `To see why, run \`${nextCommandOf(alert)}\`. This issue closes when the job recovers.`,
    runUrl && `[Workflow run](${runUrl})`,
    alert.state === 'firing' && mentions && `Owner: ${mentions}`,
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
