import { UserError } from '@runyard/core';
import type { JobRunRequest } from '@runyard/emr';
import { isStarted, isStopped } from '../applications/plan.ts';
import type { Session } from '../passes/session.ts';
import type { LiveApplication, Reply } from '../ports/index.ts';
import { about, awaitedRun, endedAs, lookUp, saveAttempt, type AttemptRef, type OpenAttempt } from './open-attempt.ts';
import { failed, stoppedEnding, submitted } from './plan.ts';

/**
 * Sends the recorded request, and says whether it was taken. The caller must know that nobody has sent it: because
 * this pass recorded it, or because no job run has its name.
 */
export async function submit(session: Session, ref: AttemptRef, known?: LiveApplication): Promise<boolean> {
  const open = lookUp(session, ref);
  const awaited = open && awaitedRun(open.attempt);
  if (!open || !awaited) return false;
  const { purpose, submission } = awaited;
  const { attempt } = open;
  const reply = await send(session, open, submission.request, known);
  switch (reply.kind) {
    case 'done':
      await saveAttempt(session, open, submitted(attempt, purpose, submission, reply.id, session.now()));
      session.did({
        kind: 'submit-run',
        ...about(open),
        purpose,
        jobRunId: reply.id,
        reason: 'no job run has its name',
      });
      return true;
    case 'later': {
      // It stays recorded, and goes out again with the same token. That costs no retry.
      const { job, runTime } = about(open);
      session.emitChanged(`submit ${attempt.id}`, {
        kind: 'run-waiting',
        job,
        runTime,
        reason: reply.why,
        stuck: false,
      });
      return false;
    }
    case 'rejected': {
      const ending = stoppedEnding(attempt) ?? failed('rejected', `The job run was refused: ${reply.why}`);
      await saveAttempt(session, open, endedAs(attempt, ending, session.now()));
      return false;
    }
  }
}

async function send(
  session: Session,
  open: OpenAttempt,
  request: JobRunRequest,
  known: LiveApplication | undefined,
): Promise<Reply<{ id: string }>> {
  const { engine } = session.ports;
  const application = known ?? (await engine.getApplication(request.applicationId));
  if (!application) return { kind: 'rejected', why: `the application ${request.applicationId} no longer exists` };
  const obstacle = await obstacleOn(session, open, application);
  return obstacle === undefined ? engine.startRun(request) : { kind: 'later', why: obstacle };
}

/** What a submission gets from an application in between states is not documented, so none is sent. */
async function obstacleOn(
  session: Session,
  { attempt }: OpenAttempt,
  live: LiveApplication,
): Promise<string | undefined> {
  const autoStart = live.settings.autoStartConfiguration as { enabled?: boolean } | undefined;
  const startsItself = autoStart?.enabled !== false;
  if (live.state === 'STARTED' || (startsItself && (isStarted(live) || isStopped(live)))) return undefined;
  if (isStopped(live)) {
    await session.inTurn(`start ${live.id}`, async () => {
      const current = await session.ports.engine.getApplication(live.id);
      if (!current || !isStopped(current)) return;
      const reply = await session.ports.engine.startApplication(live.id);
      if (reply.kind === 'rejected')
        throw new UserError(`The application "${attempt.application}" could not be started: ${reply.why}`);
      if (reply.kind === 'done') {
        session.did({
          kind: 'start-application',
          application: attempt.application,
          id: live.id,
          reason: 'its auto start is off',
        });
      }
    });
  }
  return `the application ${attempt.application} has not started yet`;
}
