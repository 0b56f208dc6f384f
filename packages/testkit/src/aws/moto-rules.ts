import { invalid, notFound, ServiceError } from '../emr/service-error.ts';
import { textOf, type Call } from './calls.ts';
import { serveGlue } from './glue-rules.ts';
import type { Forward, Request, Response } from './http.ts';

/** Passes calls to moto, and holds them to AWS's rules where moto would let a fault of ours through. */
export function strictMoto(forward: Forward, pageSize: number): (call: Call, request: Request) => Promise<Response> {
  let turn: Promise<unknown> = Promise.resolve();
  const serve = (call: Call, request: Request): Promise<Response> => {
    if (call.service === 'glue') return serveGlue(call, request, forward, pageSize);
    if (call.service === 'scheduler') return serveScheduler(call, request, forward);
    if (call.service === 's3') checkS3(call);
    return forward(request);
  };
  // One at a time: moto checks a condition and writes in separate steps, and a reader can see half a write.
  return (call, request) => {
    const response = turn.then(() => serve(call, request));
    turn = response.catch(() => undefined);
    return response;
  };
}

function checkS3({ input, writes }: Call): void {
  if (Array.isArray(input.Keys) && (input.Keys.length === 0 || input.Keys.length > 1000)) {
    throw new ServiceError('MalformedXML', 400, 'The XML you provided did not validate against our published schema');
  }
  if (writes && textOf(input.Bucket).endsWith('-ext-s3alias') && (input.IfMatch ?? input.IfNoneMatch)) {
    throw new ServiceError(
      'NotImplemented',
      501,
      'A header you provided implies functionality that is not implemented',
    );
  }
}

async function serveScheduler({ action, input }: Call, request: Request, forward: Forward): Promise<Response> {
  if (action.includes('Group')) return forward(request);
  const group = textOf(input.GroupName);
  const found = await forward({
    ...request,
    method: 'GET',
    target: `/schedule-groups/${group}`,
    body: Buffer.alloc(0),
  });
  if (found.status !== 200) throw notFound(`Schedule group ${group} does not exist.`);
  if (action !== 'CreateSchedule' && action !== 'UpdateSchedule') return forward(request);

  if (!/^[\w.-]{1,64}$/.test(textOf(input.Name))) throw invalid('Invalid schedule name.');
  const expression = textOf(input.ScheduleExpression);
  if (!isScheduleExpression(expression)) throw invalid(`Invalid Schedule Expression ${expression}.`);
  return forward({ ...request, body: Buffer.from(JSON.stringify({ State: 'ENABLED', ...input })) });
}

function isScheduleExpression(expression: string): boolean {
  const [, day, weekday = ''] = /^cron\(\S+ \S+ (\S+) \S+ (\S+) \S+\)$/.exec(expression) ?? [];
  return expression.length <= 256 && (day === '?') !== (weekday === '?') && !/[0/]/.test(weekday);
}
