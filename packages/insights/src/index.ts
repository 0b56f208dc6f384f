export { examine, judgeLastPass, type Finding, type Verdict } from './readiness/findings.ts';
