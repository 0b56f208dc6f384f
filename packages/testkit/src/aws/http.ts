import type { IncomingHttpHeaders } from 'node:http';
import type { ServiceError } from '../emr/service-error.ts';

export interface Request {
  method: string;
  /** The path and query, as sent. */
  target: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface Response {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export type Forward = (request: Request) => Promise<Response>;

export function jsonResponse(value: object): Response {
  return { status: 200, headers: { 'content-type': 'application/json' }, body: Buffer.from(JSON.stringify(value)) };
}

export function jsonOf(message: { body: Buffer }): Record<string, unknown> {
  return message.body.length > 0 ? (JSON.parse(message.body.toString()) as Record<string, unknown>) : {};
}

/** An error in the protocol that the service speaks. */
export function errorResponse(service: string, error: Pick<ServiceError, 'code' | 'status' | 'message'>): Response {
  const { code, status, message } = error;
  if (!['s3', 'sts', 'iam'].includes(service)) {
    const { headers, body } = jsonResponse({ __type: code, message });
    return { status, headers: { ...headers, 'x-amzn-errortype': code }, body };
  }
  const text = message.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const xml = `<Error><Code>${code}</Code><Message>${text}</Message></Error>`;
  const body = Buffer.from(service === 's3' ? xml : `<ErrorResponse>${xml}</ErrorResponse>`);
  return { status, headers: { 'content-type': 'text/xml' }, body };
}
