import { createHash } from 'node:crypto';
import { UserError } from '@runyard/core';
import { exchange, HttpError, isTransient, type Patience } from './http.ts';

/** An issue or a comment. */
export interface Post {
  id: number;
  /** Only an issue has one. */
  number?: number;
  body?: string | null;
  user?: { login: string; type: string } | null;
}

const PAGE_SIZE = 100;

/** An invisible first line, by which a post is found again. */
export function markerFor(...identity: string[]): string {
  return `<!-- runyard:${createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 24)} -->`;
}

/** The REST API of the repository that a workflow runs in. */
export class RepositoryApi {
  readonly #url: string;
  readonly #repository: string;
  readonly #token: string;
  readonly #timeoutMs: number;
  #login: Promise<string | undefined> | undefined;

  constructor(env: NodeJS.ProcessEnv, patience: Patience) {
    const token = (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
    if (!token) throw new UserError('GITHUB_TOKEN is not set. In a workflow, pass `github.token` through `env`.');
    if (!env.GITHUB_REPOSITORY) throw new UserError('GITHUB_REPOSITORY is not set. Set it to OWNER/REPOSITORY.');
    this.#url = (env.GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '');
    this.#repository = env.GITHUB_REPOSITORY;
    this.#token = token;
    this.#timeoutMs = patience.timeoutMs;
  }

  async write(method: 'POST' | 'PATCH', path: string, body: object): Promise<void> {
    await this.#request(method, `/repos/${this.#repository}/${path}`, body);
  }

  /** The first post of a listing that starts with the marker. Anyone can copy a marker, so the author counts too. */
  async findOwn(path: string, marker: string): Promise<Post | undefined> {
    for (let page = 1; ; page++) {
      const posts = await this.#request('GET', `/repos/${this.#repository}/${path}?per_page=${PAGE_SIZE}&page=${page}`);
      if (!Array.isArray(posts)) throw new HttpError(`GitHub's list of ${path} is no list.`, { transient: true });
      for (const post of posts as Post[]) {
        if (post.body?.startsWith(marker) && (await this.#isOwn(post))) return post;
      }
      if (posts.length < PAGE_SIZE) return undefined;
    }
  }

  /** A workflow's or an app's token posts as a bot, and a personal token as its user. */
  async #isOwn({ user }: Post): Promise<boolean> {
    if (!user) return false;
    if (user.type === 'Bot') return true;
    this.#login ??= this.#request('GET', '/user').then(
      (me) => (me as { login?: string }).login,
      (error: unknown) => {
        if (error instanceof HttpError && error.status === 403) return undefined;
        throw error;
      },
    );
    return user.login === (await this.#login);
  }

  async #request(method: string, path: string, body?: object): Promise<unknown> {
    const { ok, status, text } = await exchange('GitHub', {
      url: this.#url + path,
      method,
      headers: { accept: 'application/vnd.github+json', authorization: `Bearer ${this.#token}` },
      body,
      timeoutMs: this.#timeoutMs,
    });
    const answer = parse(text);
    if (ok) return answer;
    const reason = (answer as { message?: string } | undefined)?.message;
    throw new HttpError(`GitHub answered ${status}${reason ? `: ${reason}` : ''}.`, {
      status,
      transient: isTransient(status),
    });
  }
}

/** A proxy in front of GitHub answers in HTML. */
function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
