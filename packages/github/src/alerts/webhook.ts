import { UserError } from '@runyard/core';
import type { Alert, AlertSink } from '@runyard/reconciler';
import { runUrlOf } from '../actions/event.ts';
import { exchange, HttpError, isTransient, PATIENCE, withRetries, type Patience } from '../api/http.ts';
import { detailOf, headlineOf, nextStepOf } from './wording.ts';

const SIGNS = { firing: ':red_circle:', recovered: ':large_green_circle:', closed: ':white_circle:' } as const;

/** Posts in the format of Slack's incoming webhooks, to the URL in that variable. No error holds the URL. */
export function webhookSink(urlVariable: string, env: NodeJS.ProcessEnv, patience: Patience = PATIENCE): AlertSink {
  const peer = `The webhook in ${urlVariable}`;
  return {
    name: `webhook:${urlVariable}`,
    async send(alert) {
      const url = env[urlVariable]?.trim();
      if (!url) throw new UserError(`${urlVariable} is not set. It should hold the URL of a webhook.`);
      if (!/^https?:\/\//.test(url) || !URL.canParse(url)) throw new UserError(`${urlVariable} does not hold a URL.`);
      const body = { text: describe(alert, runUrlOf(env)), unfurl_links: false };
      await withRetries(patience, async () => {
        const { ok, status } = await exchange(peer, { url, method: 'POST', body, timeoutMs: patience.timeoutMs });
        if (!ok) throw new HttpError(`${peer} answered ${status}.`, { status, transient: isTransient(status) });
      });
    },
  };
}

function describe(alert: Alert, runUrl: string | undefined): string {
  const isFiring = alert.state === 'firing';
  const detail = detailOf(alert);
  const [purpose, command] = nextStepOf(alert);
  const lines = [
    `${SIGNS[alert.state]} ${escapeSlack(`${alert.catalog}: ${headlineOf(alert)}`)}`,
    detail && `\`\`\`\n${escapeSlack(detail)}\n\`\`\``,
    isFiring && alert.owner && `Owner: ${escapeSlack(alert.owner.replace(/\s+/g, ' '))}`,
    isFiring && `${purpose}: \`${command}\``,
    runUrl && `<${runUrl}|Workflow run>`,
  ];
  return lines.filter(Boolean).join('\n');
}

/** Slack's mentions and links start with `<`. It has no escape for a backtick, so a zero-width space breaks a fence. */
function escapeSlack(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/`(?=`)/g, '`\u200b');
}
