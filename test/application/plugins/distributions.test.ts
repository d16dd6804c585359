import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ApplicationDistributionSpec, distributionPlugin, DistributionSpec, nodeApplicationPlugin, Tar } from 'slipway';
import { describe, expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles } from '../../support/scratch.js';
import { demoProject } from '../support.js';

describe('named distributions', () => {
  test('each has its own tasks, folder and archives', async (context) => {
    need(context, 'tar');
    const { project, dir } = demoProject({ 'manual/index.html': 'manual', 'src/docs/dist/NOTICE': 'notice' });
    const distributions = project.apply(distributionPlugin);
    distributions.add('docs', new DistributionSpec()).contents.from('manual');
    Object.assign(distributions.add('admin', new ApplicationDistributionSpec()), {
      mainClass: 'demo.Admin',
      baseName: 'tools',
    }).classpath.from('libs/a.jar');
    project.tasks.get('docsDistTar', Tar).compression = 'gzip';
    await project.run(['assemble', 'installDocsDist', 'installAdminDist']);
    expect(distributions.names).toEqual(['main', 'docs', 'admin']);
    expect(readdirSync(join(dir, 'build/distributions'))).toEqual([
      'demo-1.0.tar',
      'demo-1.0.zip',
      'demo-docs-1.0.tgz',
      'demo-docs-1.0.zip',
      'tools-1.0.tar',
      'tools-1.0.zip',
    ]);
    expect(Object.keys(readFiles(join(dir, 'build/install')))).toEqual([
      'demo-docs/NOTICE',
      'demo-docs/index.html',
      'tools/bin/demo-admin',
      'tools/bin/demo-admin.bat',
      'tools/lib/a.jar',
    ]);
    expect(execFileSync('tar', ['-tf', join(dir, 'build/distributions/demo-docs-1.0.tgz')], { encoding: 'utf8' })).toBe(
      'demo-docs-1.0/\ndemo-docs-1.0/NOTICE\ndemo-docs-1.0/index.html\n',
    );
  });

  test('two do not write to one place', async () => {
    const { project } = demoProject();
    project
      .apply(distributionPlugin)
      .add('docs', Object.assign(new DistributionSpec(), { baseName: 'demo' }))
      .contents.from('libs');
    await expect(project.run(['installDist', 'installDocsDist'])).rejects.toThrow("both write 'build/install/demo'");
    await expect(project.run(['distTar', 'docsDistTar'])).rejects.toThrow(
      "both write 'build/distributions/demo-1.0.tar'",
    );
    project.tasks.get('docsDistTar', Tar).archiveClassifier = 'docs';
    await project.run(['distTar', 'docsDistTar']);
  });

  test('a name is taken once', () => {
    const { project, app } = demoProject();
    expect(project.apply(distributionPlugin).get('main')).toBe(app);
    expect(() => project.apply(distributionPlugin).get('mian')).toThrow("Did you mean 'main'");
    expect(() => project.apply(nodeApplicationPlugin)).toThrow("already has a distribution named 'main'");
  });
});
