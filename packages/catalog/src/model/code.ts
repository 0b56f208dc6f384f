/** The files that a job needs uploaded. */
export interface JobCode {
  files: CodeFile[];
  /** Changes exactly when the job's definition or one of its files does. */
  fingerprint: string;
  /** The expressions that a `.sql` entry point uses, each as the text between its braces. */
  expressions?: string[];
}

export interface CodeFile {
  role:
    'entryPoint' | 'sqlRunner' | 'modules' | 'requirements' | 'jars' | 'pyFiles' | 'files' | 'archives' | 'initQuery';
  /** The path as the definition gives it, or the name of what Runyard adds. */
  declared: string;
  /** `<content hash>/<file name>`, below `<state>/code/`. */
  key: string;
  /** Called only when the file has to be uploaded, since building it may be slow. */
  read(): Promise<Uint8Array>;
}
