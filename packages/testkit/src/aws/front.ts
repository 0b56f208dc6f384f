import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { ServiceError } from '../emr/service-error.ts';
import { parseCall, type Call } from './calls.ts';
import { errorResponse, type Request, type Response } from './http.ts';

/** An error to answer with, or `drop` to close the connection without a word. */
export type Fault = Pick<ServiceError, 'code' | 'status' | 'message'> | 'drop';

/** It may take its time. A fault from before a call keeps it from the service; one from after hides its result. */
export type Hook = (call: Call) => Fault | void | Promise<Fault | void>;

export interface Front {
  endpoint: string;
  calls: Call[];
  before: Set<Hook>;
  after: Set<Hook>;
  close(): Promise<void>;
}

/** The one address of all services. Calls that are not `isWatched` go unrecorded and past the hooks. */
export async function startFront(
  serve: (call: Call, request: Request) => Promise<Response>,
  isWatched: (call: Call) => boolean,
): Promise<Front> {
  const [before, after] = [new Set<Hook>(), new Set<Hook>()];
  const calls: Call[] = [];

  async function answer(request: Request): Promise<Response | 'drop'> {
    const call = parseCall(request);
    const refuse = (fault: Fault): Response | 'drop' => (fault === 'drop' ? fault : errorResponse(call.service, fault));
    const served = (): Promise<Response> =>
      serve(call, request).catch((error: unknown) => {
        if (error instanceof ServiceError) return errorResponse(call.service, error);
        throw error;
      });
    if (!isWatched(call)) return served();

    calls.push(call);
    const early = await firstFault(before, call);
    if (early) {
      if (early !== 'drop') call.status = early.status;
      return refuse(early);
    }
    const response = await served();
    call.status = response.status;
    const late = await firstFault(after, call);
    return late ? refuse(late) : response;
  }

  async function handle(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    // A caller that was killed leaves half a request.
    const body = await buffer(incoming).catch(() => undefined);
    const { method = 'GET', url: target = '/', headers } = incoming;
    const response = body ? await answer({ method, target, headers, body }) : 'drop';
    if (response === 'drop') outgoing.destroy();
    else outgoing.writeHead(response.status, response.headers).end(response.body);
  }

  let isClosed = false;
  const server = createServer({ keepAliveTimeout: 120_000 }, (incoming, outgoing) => {
    handle(incoming, outgoing).catch((error: unknown) => {
      outgoing.destroy();
      // A broken hook or server fails the test run, where it could pass for a fault that the caller survived.
      if (!isClosed) throw error;
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    ...{ calls, before, after },
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      isClosed = true;
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function firstFault(hooks: Set<Hook>, call: Call): Promise<Fault | undefined> {
  for (const hook of [...hooks]) {
    const fault = await hook(call);
    if (fault) return fault;
  }
  return undefined;
}
