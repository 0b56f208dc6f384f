import { advise } from '../declarations/advise.ts';
import { apply } from '../declarations/apply.ts';
import { backfill } from '../declarations/backfill.ts';
import { bootstrap } from '../declarations/bootstrap.ts';
import { cancel } from '../declarations/cancel.ts';
import { cost } from '../declarations/cost.ts';
import { diagnose } from '../declarations/diagnose.ts';
import { doctor } from '../declarations/doctor.ts';
import { drop } from '../declarations/drop.ts';
import { gc } from '../declarations/gc.ts';
import { history } from '../declarations/history.ts';
import { importCommand } from '../declarations/import.ts';
import { init } from '../declarations/init.ts';
import { logs } from '../declarations/logs.ts';
import { plan } from '../declarations/plan.ts';
import { reconcile } from '../declarations/reconcile.ts';
import { recover } from '../declarations/recover.ts';
import { render, renderApplication, renderJob } from '../declarations/render.ts';
import { report } from '../declarations/report.ts';
import { rollback } from '../declarations/rollback.ts';
import { run } from '../declarations/run.ts';
import { show } from '../declarations/show.ts';
import { status } from '../declarations/status.ts';
import { validate } from '../declarations/validate.ts';
import { why } from '../declarations/why.ts';
import { withAction, type Subcommand } from '../frame/subcommand.ts';

/** Every command, with an action that loads only to run. Help lists them by group, and within a group in this order. */
export const COMMANDS: Subcommand[] = [
  // Write
  withAction(init, () => import('./init.ts')),
  withAction(validate, () => import('./validate.ts')),
  render,
  withAction(renderJob, () => import('./render-job.ts')),
  withAction(renderApplication, () => import('./render-application.ts')),
  withAction(importCommand, () => import('./import.ts')),

  // Deploy and run
  withAction(plan, ({ base, comment, recentCost }) =>
    (base ?? comment ?? recentCost) === undefined ? import('./plan.ts') : import('./plan-base.ts'),
  ),
  withAction(apply, () => import('./apply.ts')),
  withAction(reconcile, () => import('./reconcile.ts')),
  withAction(run, () => import('./run.ts')),
  withAction(backfill, () => import('./backfill.ts')),
  withAction(cancel, () => import('./cancel.ts')),
  withAction(rollback, () => import('./rollback.ts')),
  withAction(drop, () => import('./drop.ts')),
  withAction(gc, () => import('./gc.ts')),
  withAction(recover, () => import('./recover.ts')),

  // Operate
  withAction(status, () => import('./status.ts')),
  withAction(show, () => import('./show.ts')),
  withAction(diagnose, () => import('./diagnose.ts')),
  withAction(logs, () => import('./logs.ts')),
  withAction(why, () => import('./why.ts')),
  withAction(history, () => import('./history.ts')),
  withAction(cost, () => import('./cost.ts')),
  withAction(advise, () => import('./advise.ts')),
  withAction(report, () => import('./report.ts')),

  // Set up
  withAction(bootstrap, () => import('./bootstrap.ts')),
  withAction(doctor, () => import('./doctor.ts')),
];
