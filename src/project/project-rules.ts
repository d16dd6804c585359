// What to say when a project is given a setting that it does not have.
import type { SettingRules } from '../checks/settings-guard.js';
import type { Project } from './project.js';

const FOR_THE_FOLDER = 'the option dir of new Project(…)';

export const PROJECT_RULES: SettingRules<Project> = {
  owner: (project) => `Project '${project.path}'`,
  // Tools hang their own state on a project, and every run would warn of it.
  unknown: 'warn if alike',
  parts: ({ tasks }) => ({ tasks }),
  guesses: {
    cwd: FOR_THE_FOLDER,
    projectDir: FOR_THE_FOLDER,
    rootDir: FOR_THE_FOLDER,
    baseDir: FOR_THE_FOLDER,
    buildDirectory: 'buildDir',
    outDir: 'buildDir',
    outputDir: 'buildDir',
    groupId: 'group',
    defaultTask: 'defaultTasks',
    default: 'defaultTasks',
    ext: 'extra',
    properties: 'extra',
    plugins: 'apply(…)',
    afterEvaluate: 'afterConfigure(…)',
    concurrency: 'the option concurrency of run(…)',
    mainClass: 'project.apply(applicationPlugin).mainClass',
    mainClassName: 'project.apply(applicationPlugin).mainClass',
    applicationName: 'project.apply(applicationPlugin).applicationName',
  },
};
