import type { Alert, AlertSink } from '@runyard/reconciler';
import { runUrlOf } from '../actions/event.ts';
import { PATIENCE, withRetries, type Patience } from '../api/http.ts';
import { markerFor, RepositoryApi } from '../api/repository.ts';
import { detailOf, headlineOf, nextStepOf } from './wording.ts';

const TITLE_LIMIT = 256;
const MENTION = /(?<![\w.])@[A-Za-z0-9][\w-]*(?:\/[\w.-]*\w)?/g;

/** Opens one issue for each trouble, keeps it true and closes it. Sending an alert twice does what sending it once does. */
export function githubIssueSink(env: NodeJS.ProcessEnv, patience: Patience = PATIENCE): AlertSink {
  const delivering =
    (isQuiet: boolean) =>
    (alert: Alert): Promise<void> =>
      withRetries(patience, () => deliver(new RepositoryApi(env, patience), alert, runUrlOf(env), isQuiet));
  return { name: 'githubIssue', send: delivering(false), amend: delivering(true) };
}

async function deliver(api: RepositoryApi, alert: Alert, runUrl: string | undefined, isQuiet: boolean): Promise<void> {
  const identity = ['alert', alert.catalog, alert.environment, alert.key];
  const marker = markerFor(...identity);
  // The listing holds open issues only. Unlike the search API, it shows one that was opened a moment ago.
  const issue = await api.findOwn('issues', marker);
  const text = describe(alert, runUrl);
  const post = { title: headlineOf(alert).slice(0, TITLE_LIMIT), body: `${marker}\n${text}` };
  if (issue?.number === undefined) {
    // An issue that someone has closed by hand is not opened again for a new count.
    if (alert.state === 'firing' && !isQuiet) await api.write('POST', 'issues', post);
    return;
  }
  const path = `issues/${issue.number}`;
  const comment = async (own: string): Promise<void> => {
    if (!(await api.findOwn(`${path}/comments`, own)))
      await api.write('POST', `${path}/comments`, { body: `${own}\n${text}` });
  };
  if (alert.state !== 'firing') {
    await comment(marker);
    await api.write('PATCH', path, {
      state: 'closed',
      state_reason: alert.state === 'recovered' ? 'completed' : 'not_planned',
    });
    return;
  }
  // An edit notifies nobody, and a comment does.
  if (issue.body !== post.body) await api.write('PATCH', path, post);
  if (alert.repeatedAt !== undefined && !isQuiet) await comment(markerFor(...identity, alert.repeatedAt));
}

function describe(alert: Alert, runUrl: string | undefined): string {
  const mentions = alert.owner?.match(MENTION)?.join(' ');
  const [purpose, command] = nextStepOf(alert);
  const paragraphs = [
    `In the catalog \`${alert.catalog}\`:`,
    // An indented block has no closing mark for the text to imitate.
    `${headlineOf(alert)}\n\n${detailOf(alert)}`.replace(/\r\n?/g, '\n').replace(/^/gm, '    '),
    alert.state === 'firing' && `${purpose}, run \`${command}\`. This issue closes by itself.`,
    runUrl && `[Workflow run](${runUrl})`,
    alert.state === 'firing' && mentions && `Owner: ${mentions}`,
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
