import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  DEBIAN_REPOSITORY,
  deps,
  failure,
  jarsOn,
  module,
  pathsOn,
  repository,
  stem,
  tag,
} from '../../support/maven.js';
import { projectNeeding, serveFiles, withChecksums } from '../../support/maven-servers.js';
import { need } from '../../support/programs.js';
import { writeFiles } from '../../support/scratch.js';

const GUAVA = 'com.google.guava:guava:31.1-jre';

/** The metadata that lists the versions of `g:a`. */
function listing(...versions: string[]) {
  const list = tag('versions', ...versions.map((version) => tag('version', version)));
  return { 'g/a/maven-metadata.xml': tag('metadata', tag('versioning', list)) };
}

describe('the cache', () => {
  test("serves Debian's modules to a second project with no request, and offline", async (context) => {
    need(context, `${DEBIAN_REPOSITORY}/com/google/guava`);
    const server = await serveFiles(context, {}, () => `location /debian/ { alias ${DEBIAN_REPOSITORY}/; }`);
    const first = projectNeeding(GUAVA, `${server.url}/debian`);
    const progress: string[] = [];
    const warnings: string[] = [];
    const paths = await pathsOn(first.project, undefined, {
      onEvent(event) {
        if (event.type === 'progress') progress.push(event.message);
        if (event.type === 'log' && event.level === 'warn') warnings.push(event.message);
      },
    });
    const fromFolder = projectNeeding(GUAVA, DEBIAN_REPOSITORY);
    expect(await jarsOn(first.project)).toEqual(await jarsOn(fromFolder.project));
    expect(readFileSync(paths[0]!).equals(readFileSync('/usr/share/java/guava.jar'))).toBe(true);
    expect(progress).toContain('Downloading guava-31.1-jre.jar');
    expect(warnings.filter((message) => message.includes('has no checksum'))).toHaveLength(1);

    await server.stop();
    for (const offline of [false, true]) {
      const second = projectNeeding(GUAVA, `${server.url}/debian/`);
      Object.assign(second.java.repositories, { cacheDir: first.java.repositories.cacheDir, offline });
      expect(await pathsOn(second.project)).toEqual(paths);
    }
  });

  test('is all that counts offline', async (context) => {
    const server = await serveFiles(context, module('g:a:1'));
    const { project, java } = projectNeeding('g:a:1', server.url);
    java.repositories.offline = true;
    expect(await failure(jarsOn(project))).toMatchObject({
      code: 'MODULE_NOT_FOUND',
      message: expect.stringContaining('offline mode'),
    });
    expect(server.accessLog()).toBe('');
  });

  test('remembers that an earlier repository lacks a module, but finds one just published', async (context) => {
    const server = await serveFiles(context, {});
    const { project, java } = projectNeeding('g:a:1', server.url);
    java.repositories.maven(repository(module('g:a:1')));
    await jarsOn(project);
    await jarsOn(project);
    java.dependencies.implementation('g:b:1');
    await failure(jarsOn(project));
    writeFiles(server.root, module('g:b:1'));
    expect(await jarsOn(project)).toEqual(['a-1', 'b-1']);
    expect(server.accessLog().match(/a-1\.pom /g)).toHaveLength(1);
  });

  test('replaces a file or an entry that is damaged or gone', async (context) => {
    const server = await serveFiles(context, withChecksums(module('g:a:1')));
    const { project } = projectNeeding('g:a:1', server.url);
    const [jar] = (await pathsOn(project)) as [string];
    const entry = `${jar.replace('/files/', '/entries/')}.json`;
    const damages = [() => writeFileSync(jar, 'jar of'), () => rmSync(jar), () => writeFileSync(entry, '{"ask')];
    for (const damage of damages) {
      damage();
      expect(readFileSync((await pathsOn(project))[0]!, 'utf8')).toBe('jar of g:a:1');
    }
  });

  test("does not keep a proxy's error page for a POM", async (context) => {
    const server = await serveFiles(context, { [`${stem('g:a:1')}.pom`]: '<html>Please log in</html>' });
    const { project } = projectNeeding('g:a:1', server.url);
    expect((await failure(jarsOn(project))).message).toContain(`Cannot read ${server.url}/g/a/1/a-1.pom`);
    writeFiles(server.root, module('g:a:1'));
    expect(await jarsOn(project)).toEqual(['a-1']);
  });

  test('trusts a list of versions until refreshAfterMs has passed', async (context) => {
    const server = await serveFiles(context, { ...module('g:a:1'), ...module('g:a:2'), ...listing('1') });
    const { project, java } = projectNeeding('g:a:[1,)', server.url);
    await jarsOn(project);
    writeFiles(server.root, listing('1', '2'));
    expect(await jarsOn(project)).toEqual(['a-1']);
    java.repositories.refreshAfterMs = 0;
    expect(await jarsOn(project)).toEqual(['a-2']);
  });

  test('refreshes a snapshot that has no build number', async (context) => {
    const server = await serveFiles(context, module('g:a:1-SNAPSHOT'));
    const { project, java } = projectNeeding('g:a:1-SNAPSHOT', server.url);
    java.repositories.refreshAfterMs = 0;
    await jarsOn(project);
    writeFiles(server.root, { [`${stem('g:a:1-SNAPSHOT')}.jar`]: 'newer' });
    expect(readFileSync((await pathsOn(project))[0]!, 'utf8')).toBe('newer');
  });

  test('can be filled by several projects at once', async (context) => {
    const server = await serveFiles(context, withChecksums(module('g:a:1', deps('g:b:1')), module('g:b:1')));
    const projects = Array.from({ length: 4 }, () => projectNeeding('g:a:1', server.url));
    for (const { java } of projects) java.repositories.cacheDir = projects[0]!.java.repositories.cacheDir;
    expect(await Promise.all(projects.map(({ project }) => jarsOn(project)))).toEqual(Array(4).fill(['a-1', 'b-1']));
  });
});
