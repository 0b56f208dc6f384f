import type { Declaration } from '../frame/declaration.ts';
import { advise } from './advise.ts';
import { apply } from './apply.ts';
import { backfill } from './backfill.ts';
import { bootstrap } from './bootstrap.ts';
import { cancel } from './cancel.ts';
import { cost } from './cost.ts';
import { diagnose } from './diagnose.ts';
import { doctor } from './doctor.ts';
import { gc } from './gc.ts';
import { history } from './history.ts';
import { importCommand } from './import.ts';
import { init } from './init.ts';
import { logs } from './logs.ts';
import { plan } from './plan.ts';
import { reconcile } from './reconcile.ts';
import { render, renderApplication, renderJob } from './render.ts';
import { report } from './report.ts';
import { rollback } from './rollback.ts';
import { run } from './run.ts';
import { show } from './show.ts';
import { status } from './status.ts';
import { validate } from './validate.ts';
import { why } from './why.ts';

/** Every command. Help lists them by group, and within a group in this order. */
export const COMMANDS: Declaration[] = [
  // Write
  init,
  validate,
  render,
  renderJob,
  renderApplication,
  importCommand,

  // Deploy and run
  plan,
  apply,
  reconcile,
  run,
  backfill,
  cancel,
  rollback,
  gc,

  // Operate
  status,
  show,
  diagnose,
  logs,
  why,
  history,
  cost,
  advise,
  report,

  // Set up
  bootstrap,
  doctor,
];
