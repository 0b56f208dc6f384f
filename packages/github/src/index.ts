export { COMMENT_LIMIT, keepComment } from './actions/comment.ts';
export { pullRequestOf, runUrlOf } from './actions/event.ts';
export { appendSummary, SUMMARY_LIMIT } from './actions/summary.ts';
export { githubIssueSink } from './alerts/issue.ts';
export { webhookSink } from './alerts/webhook.ts';
