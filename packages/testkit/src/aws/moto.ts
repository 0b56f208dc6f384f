import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { pythonTool } from '../python/tools.ts';
import type { Forward, Request, Response } from './http.ts';

export interface Moto {
  forward: Forward;
  reset(): Promise<void>;
  stop(): Promise<void>;
}

/** S3, Glue, STS and Scheduler, in a process of their own on a free loopback port. */
export async function startMoto(keysAPage: number): Promise<Moto> {
  const script = fileURLToPath(new URL('moto_server.py', import.meta.url));
  const child = spawn(await pythonTool('python'), ['-I', script], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true', MOTO_S3_DEFAULT_MAX_KEYS: String(keysAPage) },
  });
  const exited = once(child, 'exit');
  const [line] = (await Promise.race([once(child.stdout, 'data'), exited])) as unknown[];
  if (!Buffer.isBuffer(line)) throw new Error('moto ended before it was ready');
  const port = Number(line.toString());

  return {
    forward: (request) => send(port, request),
    async reset() {
      await send(port, { method: 'POST', target: '/moto-api/reset', headers: {}, body: Buffer.alloc(0) });
    },
    async stop() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

async function send(port: number, { method, target, headers, body }: Request): Promise<Response> {
  const { expect: _expect, host: _host, 'transfer-encoding': _chunked, ...passed } = headers;
  const outgoing = httpRequest({
    ...{ host: '127.0.0.1', port, method, path: target, agent: false },
    headers: { ...passed, 'content-length': body.length },
  });
  outgoing.end(body);
  const [incoming] = (await once(outgoing, 'response')) as [IncomingMessage];
  const { connection: _connection, 'transfer-encoding': _encoding, ...kept } = incoming.headers;
  return { status: incoming.statusCode ?? 500, headers: kept, body: await buffer(incoming) };
}
