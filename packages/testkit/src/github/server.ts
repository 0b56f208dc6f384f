import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface GitHubPost {
  id: number;
  body: string;
  user: { login: string; type: 'Bot' | 'User' };
}
export interface GitHubIssue extends GitHubPost {
  number: number;
  title: string;
  state: 'open' | 'closed';
}
export interface GitHubComment extends GitHubPost {
  issue: number;
}

/** A status to answer with, or: do the work and drop the connection; never answer. */
export type GitHubFault = number | 'lost-reply' | 'silence';

type Answer = [status: number, body: unknown];
type Fields = Partial<Pick<GitHubIssue, 'title' | 'body' | 'state'>>;

const REPOSITORY = 'acme/pipelines';
const TOKEN = 'test-token';
const WEBHOOK_PATH = '/services/T0/B0/webhook-secret';
const NOT_FOUND: Answer = [404, { message: 'Not Found' }];
const FORBIDDEN: Answer = [403, { message: 'Resource not accessible by integration' }];

/** A loopback stand-in for the issues and comments of GitHub's REST API, and for a Slack webhook. */
export class GitHubServer {
  readonly issues: GitHubIssue[] = [];
  readonly comments: GitHubComment[] = [];
  /** The texts that the webhook received. */
  readonly messages: string[] = [];
  /** Each is used up by one write. */
  readonly faults: GitHubFault[] = [];
  /** As for a pull request from a fork. */
  readOnly = false;
  /** Whose token it is. */
  user: GitHubPost['user'] = { login: 'github-actions[bot]', type: 'Bot' };
  writes = 0;
  #nextId = 1000;
  readonly #server = createServer((request, response) => void this.#serve(request, response));

  static async start(): Promise<GitHubServer> {
    const github = new GitHubServer();
    await once(github.#server.listen(0, '127.0.0.1'), 'listening');
    return github;
  }

  /** What a workflow would be given. `SLACK_URL` is the webhook. */
  get env(): Record<string, string> {
    const url = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    return {
      GITHUB_API_URL: url,
      GITHUB_SERVER_URL: 'https://github.example',
      GITHUB_REPOSITORY: REPOSITORY,
      GITHUB_RUN_ID: '42',
      GITHUB_TOKEN: TOKEN,
      SLACK_URL: url + WEBHOOK_PATH,
    };
  }

  async stop(): Promise<void> {
    if (!this.#server.listening) return;
    this.#server.close();
    this.#server.closeAllConnections();
    await once(this.#server, 'close');
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await text(request);
    const fault = request.method === 'GET' ? undefined : this.faults.shift();
    if (fault === 'silence') return;
    const [status, answer] =
      typeof fault === 'number' ? [fault, { message: `Fault at ${request.url}` }] : this.#answer(request, body);
    if (fault === 'lost-reply') response.destroy();
    else response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
  }

  #answer(request: IncomingMessage, body: string): Answer {
    const url = new URL(request.url ?? '', 'http://127.0.0.1');
    if (url.pathname === WEBHOOK_PATH) return [200, this.messages.push((JSON.parse(body) as { text: string }).text)];
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return [401, { message: 'Bad credentials' }];
    if (url.pathname === '/user') return this.user.type === 'Bot' ? FORBIDDEN : [200, this.user];
    const path = url.pathname.replace(`/repos/${REPOSITORY}/`, '');
    const route = `${request.method} ${path.replace(/\d+/, 'N')}`;
    const id = Number(/\d+/.exec(path)?.[0]);
    if (request.method === 'GET') return this.#list(route, id, url.searchParams);
    if (this.readOnly) return FORBIDDEN;
    const fields = JSON.parse(body) as Fields;
    if (Array.from(fields.body ?? '').length > 65_536) {
      return [422, { message: 'Body is too long (maximum is 65536 characters)' }];
    }
    this.writes++;
    return this.#write(route, id, fields);
  }

  #list(route: string, id: number, query: URLSearchParams): Answer {
    const size = Math.min(100, Number(query.get('per_page') ?? 30));
    const end = Number(query.get('page') ?? 1) * size;
    const page = (posts: GitHubPost[]): Answer => [200, posts.slice(end - size, end)];
    if (route === 'GET issues') return page(this.issues.filter(({ state }) => state === 'open').reverse());
    if (route === 'GET issues/N/comments') return page(this.comments.filter(({ issue }) => issue === id));
    return NOT_FOUND;
  }

  #write(route: string, id: number, fields: Fields): Answer {
    const post = { id: this.#nextId++, body: fields.body ?? '', user: this.user };
    const change = (target: object | undefined): Answer => (target ? [200, Object.assign(target, fields)] : NOT_FOUND);
    switch (route) {
      case 'POST issues':
        this.issues.push({ ...post, number: this.issues.length + 1, title: fields.title ?? '', state: 'open' });
        return [201, this.issues.at(-1)];
      case 'POST issues/N/comments':
        this.comments.push({ ...post, issue: id });
        return [201, this.comments.at(-1)];
      case 'PATCH issues/N':
        return change(this.issues.find(({ number }) => number === id));
      case 'PATCH issues/comments/N':
        return change(this.comments.find((comment) => comment.id === id));
      default:
        return NOT_FOUND;
    }
  }
}
