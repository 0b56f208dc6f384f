import { onTestFinished } from 'vitest';
import { Project } from './project.ts';

/** A project that is removed when the current test ends. For one that several tests share, use `new Project`. */
export function aProject(options?: ConstructorParameters<typeof Project>[0]): Project {
  const project = new Project(options);
  onTestFinished(() => {
    project.remove();
  });
  return project;
}
