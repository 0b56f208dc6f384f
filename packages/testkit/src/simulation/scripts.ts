import type { Job } from '@runyard/catalog';
import type { Random } from '../memory/random.ts';
import type { JobScript, Writing } from '../world/job-script.ts';
import { PLANTED } from './oracles/rows-stay.ts';

const FLAWS: Writing[] = [
  { writesRows: 0 },
  { columns: { status: 'string', readings: 'string' } },
  { files: { 'part-00001.parquet': 'PAR1, and then nothing' } },
];

const FAILS_CHECKS: Writing = { writesRows: 1, partitions: ['site=a'], offendingRows: 1 };

/** What a job run does: mostly its work, at very different speeds, so that later attempts overtake earlier ones. */
export function randomScript(job: Job, random: Random): JobScript {
  if (job.mode === 'streaming') return random.chance(0.3) ? { ...PLANTED, endsAs: 'FAILED', takes: '20m' } : {};
  const sites = ['site=a', 'site=b', 'site=c%2Fd'].filter(() => random.chance(0.7));
  const script: JobScript = {
    takes: random.pick(['1s', '1s', '5s', '1m', '8m', '70m']),
    partitions: sites.length > 0 ? sites : ['site=a'],
  };
  if (random.chance(0.7)) return script;
  const { name, checks } = random.pick(job.outputs);
  const spoiled = { outputs: { [name]: checks.length > 0 && random.chance(0.7) ? FAILS_CHECKS : random.pick(FLAWS) } };
  const mishap = random.pick<JobScript>([
    { endsAs: 'FAILED' },
    { endsAs: 'CANCELLED' },
    { endsAs: job.timeoutMs ? 'never' : 'FAILED' },
    { inspectionEndsAs: 'FAILED' },
    spoiled,
    spoiled,
  ]);
  return { ...PLANTED, ...script, ...mishap };
}
