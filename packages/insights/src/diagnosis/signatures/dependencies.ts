// Something that the job's code needs is missing, or was built for another machine.
import { releaseOf } from '@runyard/emr';
import { sparkChange, type YamlChange } from '../../remedies/yaml-change.ts';
import { isLocal, type FailureEvidence, type Remedy, type Signature } from './signature.ts';

/** The common modules whose package has another name. */
const PACKAGE_OF = new Map(
  Object.entries({
    bs4: 'beautifulsoup4',
    cv2: 'opencv-python-headless',
    dateutil: 'python-dateutil',
    delta: 'delta-spark',
    dotenv: 'python-dotenv',
    jwt: 'PyJWT',
    PIL: 'pillow',
    psycopg2: 'psycopg2-binary',
    sklearn: 'scikit-learn',
    yaml: 'PyYAML',
  }),
);

export const DEPENDENCY_SIGNATURES: Signature[] = [
  {
    name: 'packed-interpreter',
    catchesNames: true,
    pattern: /Cannot run program "([^"]*python[^"]*)"[^\n]*?error=(2|13)\b/,
    explain: (evidence, [, program = '', code]) => ({
      cause:
        code === '2'
          ? `${program} does not exist on the worker. In a packed virtual environment it is often a link to the Python of the machine that built it.`
          : `${program} may not be run. The archive lost its file modes, as a zip does.`,
      fix: 'Drop the archive and the PYSPARK_PYTHON settings, and list the packages. Runyard builds them for the release.',
      yaml: sparkChange(evidence.job, 'requirements: requirements.txt'),
    }),
  },
  {
    name: 'wrong-platform',
    pattern:
      /invalid ELF header|wrong ELF class|Exec format error|GLIBC(?:XX)?_[\d.]+' not found|\.so[\d.]*: cannot open shared object file|No module named '[\w.]*\._[\w.]+'/,
    explain: (evidence) => ({
      cause: `A native library was built for another machine. ${describePlatform(evidence)}`,
      fix: 'Rebuild the archive or image for that. Or list the packages, and Runyard fetches the right wheels.',
      yaml: sparkChange(evidence.job, 'requirements: requirements.txt'),
    }),
  },
  {
    name: 'missing-module',
    catchesNames: true,
    pattern: /(?:ModuleNotFoundError|ImportError)(?:: No module named '(\w+)|(?<=FoundError))/,
    explain(evidence: FailureEvidence, [, module]: RegExpExecArray): Remedy | undefined {
      const program = evidence.job?.program.kind === 'spark' ? evidence.job.program : undefined;
      const archive = program?.archives.length
        ? ` If it is in the job's archive, that was built for another platform. ${describePlatform(evidence)}`
        : '';
      const cause = `The Python module ${module ? `${module} ` : ''}is not installed where the job runs.${archive}`;
      const own = 'A module of your own goes beside the script, or under `pyFiles`.';
      if (module === undefined) return { cause, fix: `Add its package to \`requirements\`. ${own}` };
      const name = PACKAGE_OF.get(module) ?? module;
      const listed = program?.requirements ?? [];
      return typeof listed === 'string'
        ? { cause, fix: `Add the package that has it, probably ${name}, to ${listed}. ${own}` }
        : { cause, fix: `Add the package that has it. ${own}`, yaml: requirementsWith(evidence, [...listed, name]) };
    },
  },
  {
    name: 'wrong-java-or-scala',
    pattern:
      /UnsupportedClassVersionError|(?:NoSuchMethodError|NoClassDefFoundError|ClassNotFoundException): [^\n]{0,80}\bscala[./]/,
    explain: (evidence) => ({
      cause: `A JAR was built for another Java or Scala. ${describePlatform(evidence)}`,
      fix: 'Build or choose the JAR for those versions, or change the `releaseLabel`.',
    }),
  },
  {
    name: 'missing-main-class',
    catchesNames: true,
    pattern: /Error: Failed to load (?:main )?class ([\w.$]*\w)/,
    inLog: true,
    explain: (_, [, name = '']) => ({
      cause: `The JAR has no class ${name}.`,
      fix: 'Set `spark.class` to the full name of the class with the main method.',
    }),
  },
  {
    name: 'missing-class',
    catchesNames: true,
    pattern:
      /Failed to find (?:the )?data source: (\w+)|(?:ClassNotFoundException|NoClassDefFoundError): (?:Class )?([\w.$/]*\w)|No suitable driver/,
    explain(evidence: FailureEvidence, [, source, other]: RegExpExecArray): Remedy | undefined {
      const { job } = evidence;
      const program = job?.program.kind === 'spark' ? job.program : undefined;
      const missing = source ? `the data source ${source}` : (other?.replaceAll('/', '.') ?? 'the JDBC driver');
      const jars = [...(program?.jars ?? []), 'the-library.jar'].map((jar) => JSON.stringify(jar));
      return {
        cause: `No JAR of the job has ${missing}.`,
        fix: `Ship the JAR that has it.${isLocal(evidence) ? '' : ' `packages` works only on an application in a VPC.'}`,
        yaml: program && sparkChange(job, `jars: [${jars.join(', ')}]`),
      };
    },
  },
];

function requirementsWith({ job }: FailureEvidence, lines: string[]): YamlChange {
  const items = lines.map((line) => (/^[a-z][\w.=-]*$/i.test(line) ? line : JSON.stringify(line)));
  return sparkChange(job, `requirements: [${items.join(', ')}]`);
}

function describePlatform({ catalog, application, attempt }: FailureEvidence): string {
  const label = catalog.applications.get(application)?.settings.releaseLabel;
  if (label === undefined) return `The job runs on ${attempt.architecture}.`;
  const { python, java, scala } = releaseOf(label);
  return `${label} runs Python ${python}, Java ${java} and Scala ${scala} on Amazon Linux, here on ${attempt.architecture}.`;
}
