import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  failure,
  jarsOn,
  module,
  profile,
  projectUsing,
  properties,
  tag,
  versionsOf,
} from '../../support/maven.js';
import { scratch } from '../../support/scratch.js';

const leaves = [...versionsOf('x', '1', '2', '3'), ...versionsOf('y', '1', '2'), ...versionsOf('z', '1')];

describe('profiles', () => {
  /** The jars of a module with some profiles, on a machine with a JDK of that version. */
  function onJdk(version: string, ...profiles: string[]) {
    const { project, java } = projectUsing(
      module('g:a:1', properties({ v: '1' }), deps('g:x:${v}'), tag('profiles', ...profiles)),
      ...leaves,
    );
    java.javaHome = scratch({ 'bin/java': '', 'bin/java.exe': '', release: `JAVA_VERSION="${version}"\n` });
    java.dependencies.implementation('g:a:1');
    return jarsOn(project);
  }

  test.for([
    ['17', '17.0.2', true],
    ['1.8', '1.8.0_392', true],
    ['1.8', '17.0.2', false],
    ['!1.8', '17.0.2', true],
    ['[9,)', '17.0.2', true],
    ['[9,', '11', true],
    ['[9,)', '1.8.0_392', false],
    ['(,1.8]', '17.0.2', false],
    ['[1.8,17)', '17', false],
  ] as const)('<jdk>%s on %s is active: %s', async ([wanted, version, isActive]) => {
    const profiles = [
      profile(tag('jdk', wanted), properties({ v: '2' })),
      profile(tag('activeByDefault', 'true'), deps('g:z:1')),
    ];
    expect(await onJdk(version, ...profiles)).toEqual(isActive ? ['a-1', 'x-2'] : ['a-1', 'x-1', 'z-1']);
  });

  test('see no property as set, and need all their conditions', async () => {
    const when = (name: string) => tag('property', tag('name', name));
    const profiles = [
      profile(when('!skip'), deps('g:y:1')),
      profile(when('release'), deps('g:z:1')),
      profile(tag('jdk', '11') + tag('os', tag('family', 'unix')), deps('g:z:1')),
      profile('', deps('g:z:1')),
    ];
    expect(await onJdk('17', ...profiles)).toEqual(['a-1', 'x-1', 'y-1']);
  });

  test('that cannot be judged are refused by name where they matter, and only there', async () => {
    const onKernel = (...content: string[]) => onJdk('17', profile(tag('os', tag('version', '6.1')), ...content));
    expect((await failure(onKernel(deps('g:z:1')))).message).toContain(
      "on g:z: it depends on the profile 'p' of a, whose activation by the version in <os> is not supported",
    );
    expect((await failure(onKernel(properties({ v: '2' })))).message).toContain(
      "on g:x: it depends on the profile 'p'",
    );
    const harmless = [properties({ unused: '2' }), deps(dep('g:z:1', tag('scope', 'test')))];
    expect(await onKernel(...harmless)).toEqual(['a-1', 'x-1']);
  });

  const os = (parts) => tag('os', ...Object.entries(parts).map(([name, text]) => tag(name, text)));
  const property = (name, value = '') => tag('property', tag('name', name), value && tag('value', value));

  test.for([
    [os({ family: 'unix' }), ['linux', 'linux-arm', 'mac']],
    [os({ family: 'Linux', arch: 'amd64' }), ['linux']],
    [os({ family: '!windows', arch: '!aarch64' }), ['linux', 'mac']],
    [os({ name: 'Mac OS X', arch: 'x86_64' }), ['mac']],
    [os({ family: 'windows' }), ['windows']],
    [os({ family: 'z/os', version: '2.5' }), []],
    [property('os.arch', 'aarch64'), ['linux-arm']],
    [property('java.vendor', 'IBM Corporation'), ['windows']],
    [property('java.vendor', '!Debian'), ['windows']],
    [property('!java.vendor'), []],
  ])('%s is active on %j', async ([activation, expected]) => {
    const machines = {
      linux: undefined,
      'linux-arm': { arch: 'arm64' },
      mac: { platform: 'darwin' },
      windows: { platform: 'win32', jdkVendor: 'IBM Corporation' },
    };
    const active = [];
    for (const [name, targetMachine] of Object.entries(machines)) {
      const adapters = memoryAdapters();
      const files = { ...module('g:a:1', tag('profiles', profile(activation, deps('g:z:1')))), ...module('g:z:1') };
      Object.assign(files, { 'jdk/bin/java': '', 'jdk/release': 'IMPLEMENTOR="Debian"\n' });
      for (const [path, content] of Object.entries(files)) await adapters.fs.writeFile(`/project/${path}`, content);

      const project = new Project({ name: 'app', adapters });
      const java = Object.assign(project.apply(javaPlugin), { targetMachine, javaHome: 'jdk' });
      java.repositories.maven('.');
      java.dependencies.implementation('g:a:1');
      if ((await jarsOn(project)).includes('z-1')) active.push(name);
    }
    expect(active).toEqual(expected);
  });

  test("a target machine in other words than Node's is refused", async () => {
    const { project, java } = projectUsing();
    java.targetMachine = { platform: 'windows' };
    expect((await failure(jarsOn(project))).message).toMatch(/platform of java.targetMachine must be .*'win32'/);
  });

  test('need no Java on the machine unless their content is used', async () => {
    const adapters = memoryAdapters();
    const files = module('g:a:1', tag('profiles', profile(tag('jdk', '[9,)'), properties({ release: '8' }))));
    for (const [path, content] of Object.entries(files)) await adapters.fs.writeFile(`/repository/${path}`, content);
    const project = new Project({ name: 'app', adapters });
    const java = project.apply(javaPlugin);
    java.repositories.maven('/repository');
    java.dependencies.implementation('g:a:1');
    expect(await jarsOn(project)).toEqual(['a-1']);
  });
});
