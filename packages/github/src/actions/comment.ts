import { UserError } from '@runyard/core';
import { HttpError, PATIENCE, withRetries, type Patience } from '../api/http.ts';
import { markerFor, RepositoryApi } from '../api/repository.ts';
import { pullRequestOf } from './event.ts';
import { shorten } from './shorten.ts';

const GITHUB_LIMIT = 65_536;
/** In bytes, with room left for the marker. */
export const COMMENT_LIMIT = GITHUB_LIMIT - 100;

export interface Comment {
  /** A pull request gets one comment for each topic. */
  topic: string;
  markdown: string;
  /** For a comment with no news: it corrects an earlier one, but does not start one. */
  onlyUpdate?: boolean;
}

export type CommentOutcome =
  { kind: 'created' | 'updated' | 'unchanged' | 'needless' } | { kind: 'not-posted'; reason: string };

/** Writes or rewrites the comment on this workflow run's pull request. A comment is a courtesy: no failure is thrown. */
export async function keepComment(
  env: NodeJS.ProcessEnv,
  comment: Comment,
  patience: Patience = PATIENCE,
): Promise<CommentOutcome> {
  const pullRequest = pullRequestOf(env);
  if (!pullRequest) return { kind: 'not-posted', reason: 'This is not a workflow run for a pull request.' };
  const marker = markerFor('comment', comment.topic);
  const body = `${marker}\n${shorten(comment.markdown.trimEnd(), COMMENT_LIMIT)}`;
  const comments = `issues/${pullRequest.number}/comments`;
  try {
    return await withRetries(patience, async (): Promise<CommentOutcome> => {
      const api = new RepositoryApi(env, patience);
      const earlier = await api.findOwn(comments, marker);
      if (!earlier && comment.onlyUpdate) return { kind: 'needless' };
      if (earlier?.body === body) return { kind: 'unchanged' };
      await (earlier
        ? api.write('PATCH', `issues/comments/${earlier.id}`, { body })
        : api.write('POST', comments, { body }));
      return { kind: earlier ? 'updated' : 'created' };
    });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const isReadOnly = error instanceof HttpError && error.status === 403;
    const why = " A fork's token may not comment; any other needs `pull-requests: write`.";
    return { kind: 'not-posted', reason: error.message + (isReadOnly ? why : '') };
  }
}
