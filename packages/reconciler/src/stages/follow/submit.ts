import { safeText, UserError } from '@runyard/core';
import { secretsOf } from '@runyard/emr';
import type { Step } from '../../events/steps.ts';
import { about, type AwaitedRun, saveAttempt } from '../../jobs/open-attempt.ts';
import type { Result } from '../../pass/results.ts';
import type { Change, Means, Take } from '../../pass/stage.ts';
import { isStarted, isStopped, type LiveApplication } from '../../ports/index.ts';
import { endedAs, failed, stoppedEnding, submitted } from './transitions.ts';

/**
 * Sends the recorded request. The caller must know that nobody has sent it: because this pass recorded it, or because
 * no job run has its name.
 */
export function takeSubmission(take: Take, awaited: AwaitedRun, known?: LiveApplication): Promise<Result[]> {
  return take({ steps: [submitStep(awaited)], act: (means) => submit(means, awaited, known) });
}

async function submit(means: Means, awaited: AwaitedRun, known?: LiveApplication): Promise<Change> {
  const { engine, clock } = means.ports;
  const {
    attempt,
    submission: { request },
  } = awaited;
  const { job, runTime } = about(awaited);
  // It stays recorded, and goes out again with the same token. That costs no retry.
  const later = (reason: string): Change => ({
    news: { [`submit ${attempt.id}`]: { kind: 'run-waiting', job, runTime, reason, stuck: false } },
  });
  const rejected = async (why: string): Promise<Change> => {
    const ending = stoppedEnding(attempt) ?? failed('rejected', `The job run was refused: ${why}`);
    await saveAttempt(means.ledger, awaited, endedAs(attempt, ending, clock.now()));
    return {};
  };

  const application = known ?? (await engine.getApplication(request.applicationId));
  if (!application) return rejected(`the application ${request.applicationId} no longer exists`);
  if (!takesJobRuns(application)) {
    const steps = isStopped(application) ? await startApplication(means, attempt.application, application.id) : [];
    return { steps, ...later(`the application ${attempt.application} has not started yet`) };
  }
  const reply = await engine.startRun(request);
  // A refusal may quote a part of the request, without the name that gives a secret away.
  if (reply.kind !== 'done')
    return (reply.kind === 'later' ? later : rejected)(safeText(reply.why, secretsOf(request)));
  await saveAttempt(means.ledger, awaited, submitted(awaited, reply.id, clock.now()));
  return { steps: [submitStep(awaited, reply.id)] };
}

function submitStep(awaited: AwaitedRun, jobRunId?: string): Step {
  return {
    kind: 'submit-run',
    ...about(awaited),
    purpose: awaited.purpose,
    jobRunId,
    reason: 'no job run has its name',
  };
}

/** What a submission gets from an application in between states is not documented, so none is sent. */
function takesJobRuns(live: LiveApplication): boolean {
  const autoStart = live.settings.autoStartConfiguration as { enabled?: boolean } | undefined;
  return live.state === 'STARTED' || (autoStart?.enabled !== false && (isStarted(live) || isStopped(live)));
}

function startApplication({ ports: { engine }, turns }: Means, application: string, id: string): Promise<Step[]> {
  return turns.hold(id, async (): Promise<Step[]> => {
    const current = await engine.getApplication(id);
    if (!current || !isStopped(current)) return [];
    const reply = await engine.startApplication(id);
    if (reply.kind === 'rejected')
      throw new UserError(`The application "${application}" could not be started: ${reply.why}`);
    return reply.kind === 'done'
      ? [{ kind: 'start-application', application, id, reason: 'its auto start is off' }]
      : [];
  });
}
