import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  failure,
  jarsOn,
  module,
  parent,
  profile,
  projectUsing,
  properties,
  resolved,
  tag,
  versionsOf,
} from '../../support/maven.js';

const leaves = [...versionsOf('x', '1', '2', '3'), ...versionsOf('y', '1', '2'), ...versionsOf('z', '1')];

/** Why a module with this content in its POM is refused. */
async function refusal(...content: string[]) {
  const error = await failure(resolved('g:a:1', module('g:a:1', ...content), ...leaves));
  return error.message;
}

describe('what cannot be read for certain is refused by name', () => {
  test('properties that are undefined, circular or explosive', async () => {
    expect(await refusal(deps('g:x:${nowhere}'))).toContain('the property ${nowhere} is not defined');
    expect(await refusal(properties({ a: '${b}', b: '${a}' }), deps('g:x:${a}'))).toContain(
      'the property ${a} refers to itself',
    );
    const doubling: Record<string, string> = { p49: 'x' };
    for (let step = 0; step < 49; step++) doubling[`p${step}`] = `\${p${step + 1}}`.repeat(2);
    expect(await refusal(properties(doubling), deps('g:x:${p0}'))).toContain('expands to more than 1024 characters');
  });

  test('moving versions', async () => {
    expect(await refusal(deps('g:x:LATEST'))).toContain("'LATEST' is a kind of moving version that is not supported");
  });

  test('coordinates that would leave the repository', async () => {
    expect(await refusal(deps('..:x:1'))).toContain("'..' cannot be the group of a module");
    expect(await refusal(deps('g:../x:1'))).toContain("'../x' cannot be the name of a module");
    expect(await refusal(parent('g:p:../..'))).toContain("'../..' cannot be the version of a module");
    expect(await refusal(deps(dep('g:x:1', tag('classifier', '/../../c'))))).toContain('cannot be the classifier');
  });

  test('a classifier that depends on a file of the machine, until the user names one', async () => {
    const onLinux = tag(
      'profiles',
      profile(tag('file', tag('exists', '/etc/debian_version')), properties({ platform: 'linux' })),
    );
    const modules = [
      module('g:fx:1', onLinux, deps(dep('g:fx:1', tag('classifier', '${platform}')))),
      module('g:b:1', deps(dep('g:fx:1', tag('classifier', 'mac')))),
      { 'g/fx/1/fx-1-linux.jar': '' },
    ];
    for (const wanted of [['g:fx:1'], ['g:fx:1', 'g:b:1']]) {
      expect((await failure(resolved(wanted, ...modules))).message).toContain(
        "declare it yourself, as 'g:fx:1:<classifier>'",
      );
    }
    expect(await resolved('g:fx:1:linux', ...modules)).toEqual(['fx-1-linux']);
  });

  test('a name with an undefined property, until the user or a POM excludes it as it is spelt', async () => {
    const modules = [
      module('g:a:1', deps('g:swt.${platform}:1', 'g:x:1')),
      module('g:b:1', deps(dep('g:a:1', excluding('g:swt.${platform}')))),
      ...leaves,
    ];
    expect(await resolved('g:b:1', ...modules)).toEqual(['b-1', 'a-1', 'x-1']);
    const { project, java } = projectUsing(...modules);
    java.dependencies.implementation('g:a:1');
    expect((await failure(jarsOn(project))).message).toContain("Exclude 'g:swt.${platform}'");
    java.dependencies.exclude('g:swt.${platform}');
    expect(await jarsOn(project)).toEqual(['a-1', 'x-1']);
  });

  test('unless the user declares or excludes the module', async () => {
    const unsound = module('g:a:1', deps('g:x:${nowhere}', 'g:y:${nowhere}'));
    const { project, java } = projectUsing(unsound, ...leaves);
    java.dependencies.implementation({ module: 'g:a:1', exclude: ['g:y'] }, 'g:x:2');
    expect(await jarsOn(project)).toEqual(['a-1', 'x-2']);
  });
});
