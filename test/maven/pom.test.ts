import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  failure,
  gav,
  jarsOn,
  managed,
  module,
  pomOnly,
  pomText,
  projectUsing,
  resolved,
  stem,
  tag,
} from '../support/maven.js';
import { scratch } from '../support/scratch.js';

const parent = (coordinates: string) => tag('parent', gav(coordinates));
const properties = (values: Record<string, string>) =>
  tag('properties', ...Object.entries(values).map(([name, value]) => tag(name, value)));
const imported = (coordinates: string) => dep(coordinates, tag('type', 'pom'), tag('scope', 'import'));
const profile = (activation: string, ...content: string[]) =>
  tag('profile', tag('id', 'p'), tag('activation', activation), ...content);
const leaves = ['x:1', 'x:2', 'x:3', 'y:1', 'y:2', 'z:1'].map((name) => module(`g:${name}`));
const withPom = (content: string | Uint8Array) =>
  resolved('g:a:1', module('g:a:1'), ...leaves, { [`${stem('g:a:1')}.pom`]: content });
const refusal = async (...content: string[]) => (await failure(withPom(pomText('g:a:1', ...content)))).message;

describe('inheritance', () => {
  test("fills in a parent's references with the child's values", async () => {
    const top = pomOnly(
      'g:top:9',
      properties({ x: '1', y: '${project.version}' }),
      deps('${project.groupId}:x:${x}', 'g:y:${y}'),
    );
    const child = {
      [`${stem('g:a:2')}.pom`]: pomText(':a', parent('g:middle:2'), properties({ x: '${three}', three: '3' })),
    };
    expect(
      await resolved('g:a:2', module('g:a:2'), child, pomOnly('g:middle:2', parent('g:top:9')), top, ...leaves),
    ).toEqual(['a-2', 'x-3', 'y-2']);
  });

  test("lets a child's dependency replace its parent's", async () => {
    expect(
      await resolved(
        'g:a:1',
        module('g:a:1', parent('g:p:1'), deps('g:x:${project.parent.version}')),
        pomOnly('g:p:1', deps('g:x:3', 'g:z:1')),
        ...leaves,
      ),
    ).toEqual(['a-1', 'x-1', 'z-1']);
  });

  test('takes a range for a parent', async () => {
    expect(
      await resolved(
        'g:a:1',
        module('g:a:1', parent('g:p:[1,2)')),
        pomOnly('g:p:1.5', deps('g:x:1')),
        pomOnly('g:p:2'),
        ...leaves,
      ),
    ).toEqual(['a-1', 'x-1']);
  });

  test('in a cycle is refused', async () => {
    const error = await failure(
      resolved(
        'g:a:1',
        module('g:a:1', parent('g:p:1')),
        pomOnly('g:p:1', parent('g:q:1')),
        pomOnly('g:q:1', parent('g:p:1')),
      ),
    );
    expect(error).toMatchObject({
      code: 'INVALID_METADATA',
      message: expect.stringContaining('These parents form a cycle: g:a:1 -> g:p:1 -> g:q:1 -> g:p:1.'),
    });
  });
});

describe('dependency management', () => {
  test('gives versions, scopes and exclusions to dependencies that lack them', async () => {
    const management = managed(
      dep('g:b:1', excluding('g:z')),
      dep('g:x:2', tag('scope', 'test')),
      'g:y:2',
      dep('g:b:7', tag('classifier', 'other')),
    );
    const modules = [
      module('g:a:1', parent('g:p:1'), deps('g:b', 'g:x', 'g:y:1')),
      pomOnly('g:p:1', management),
      module('g:b:1', deps('g:z:1')),
    ];
    expect(await resolved('g:a:1', ...modules, ...leaves)).toEqual(['a-1', 'b-1', 'y-1']);
  });

  test('imports BOMs: own and inherited entries first, then the earlier BOM, each with its own properties', async () => {
    const a = module(
      'g:a:1',
      parent('g:p:1'),
      properties({ v: '3' }),
      managed(imported('g:first:1'), imported('g:second:1')),
      deps('g:x', 'g:y', 'g:z'),
    );
    const boms = [
      pomOnly('g:first:1', properties({ v: '1' }), managed('g:x:2', 'g:y:${v}')),
      pomOnly('g:second:1', managed('g:y:2', imported('g:inner:1'))),
      pomOnly('g:inner:1', managed('g:z:1')),
    ];
    expect(await resolved('g:a:1', a, pomOnly('g:p:1', managed('g:x:1')), ...boms, ...leaves)).toEqual([
      'a-1',
      'x-1',
      'y-1',
      'z-1',
    ]);
  });

  test('refuses a cycle of imports, even when it is entered at both ends', async () => {
    const modules = [pomOnly('g:a:1', managed(imported('g:b:1'))), pomOnly('g:b:1', managed(imported('g:a:1')))];
    expect((await failure(resolved(['g:a:1', 'g:b:1'], ...modules))).message).toContain(
      'These imports form a cycle: g:a:1 -> g:b:1 -> g:a:1.',
    );
  });
});

describe('profiles', () => {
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

  test('that depend on the machine are refused by name where they matter, and only there', async () => {
    const onLinux = (...content: string[]) => onJdk('17', profile(tag('os', tag('name', 'linux')), ...content));
    expect((await failure(onLinux(deps('g:z:1')))).message).toContain(
      "dependency of g:a:1 on g:z: it depends on the profile 'p' of a, whose activation by <os> is not supported",
    );
    expect((await failure(onLinux(properties({ v: '2' })))).message).toContain("on g:x: it depends on the profile 'p'");
    expect(await onLinux(properties({ unused: '2' }), deps(dep('g:z:1', tag('scope', 'test'))))).toEqual([
      'a-1',
      'x-1',
    ]);
  });

  test('need no Java on the machine unless their content is used', async () => {
    const adapters = memoryAdapters();
    const files = module('g:a:1', tag('profiles', profile(tag('jdk', '[9,)'), properties({ release: '8' }))));
    for (const [path, content] of Object.entries(files)) await adapters.fs.writeFile(`/repository/${path}`, content);
    const project = new Project({ name: 'app', adapters });
    project.apply(javaPlugin).repositories.maven('/repository');
    project.apply(javaPlugin).dependencies.implementation('g:a:1');
    expect(await jarsOn(project)).toEqual(['a-1']);
  });
});

describe('a POM as it is really saved', () => {
  const body = pomText(
    'g:a:1',
    tag('name', 'Smørrebrød &oslash; &nbsp; \f'),
    '\n<!-- <dependencies>no</dependencies> -->\n',
    deps(dep('g:x', tag('version', '\n  <![CDATA[1]]><!-- c --> '))),
  );
  const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>\n${body}`;

  test.for(
    Object.entries({
      'with a BOM': `\ufeff${declared('UTF-8')}`,
      'with CRLF': declared('UTF-8').replaceAll('\n', '\r\n'),
      'with a blank first line': `\n${declared('UTF-8')}`,
      'in Latin-1': Buffer.from(declared('ISO-8859-1'), 'latin1'),
      'in Latin-1 that claims to be UTF-8': Buffer.from(declared('UTF-8'), 'latin1'),
      'in UTF-16LE': Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le'),
      'in UTF-16BE': Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le').swap16(),
      'with a DOCTYPE': `<!DOCTYPE project [<!ENTITY oslash "&#248;">]>${body}`,
      'with a namespace': body.replace('<project>', '<project xmlns="http://maven.apache.org/POM/4.0.0">'),
    }),
  )('is read %s', async ([, content]) => {
    expect(await withPom(content)).toEqual(['a-1', 'x-1']);
  });

  test('never has an external entity read', async () => {
    const folder = scratch({ version: '1', dependency: dep('g:x:1') });
    const doctype = `<!DOCTYPE project [<!ENTITY v SYSTEM "file://${folder}/version"><!ENTITY d SYSTEM "file://${folder}/dependency">]>`;
    expect((await failure(withPom(doctype + pomText('g:a:1', deps('g:x:&v;'))))).message).toContain(
      "'&v;' is not a version",
    );
    expect((await failure(withPom(doctype + pomText('g:a:1', tag('dependencies', '&d;'))))).message).toContain(
      'The entity &d; stands in <dependencies>',
    );
  });

  test.for([
    ['cut short', '<project><dependencies>', /a-1\.pom: Missing end tag/],
    ['empty', '', /a-1\.pom: Root element is missing/],
    ['a web page', '<html></html>', /root element is <html>/],
    ['of Maven 4.1', '<project><modelVersion>4.1.0</modelVersion></project>', /model version 4.1.0 is not supported/],
    ['oversized', pomText('g:a:1', tag('name', 'x'.repeat(9 * 2 ** 20))), /a-1\.pom is too large/],
    ['nested without end', `<project>${'<a>'.repeat(100_000)}`, /Cannot read .*a-1\.pom/],
  ] as const)('is refused if it is %s', async ([, content, message]) => {
    expect(await failure(withPom(content))).toMatchObject({
      code: 'INVALID_METADATA',
      message: expect.stringMatching(message),
    });
  });
});

describe('what cannot be read for certain is refused by name', () => {
  test('properties that are undefined, circular or explosive', async () => {
    expect(await refusal(deps('g:x:${nowhere}'))).toContain('the property ${nowhere} is not defined');
    expect(await refusal(properties({ a: '${b}', b: '${a}' }), deps('g:x:${a}'))).toContain(
      'the property ${a} refers to itself',
    );
    const doubling = Object.fromEntries(
      Array.from({ length: 50 }, (_, i) => [`p${i}`, i === 49 ? 'x' : `\${p${i + 1}}\${p${i + 1}}`]),
    );
    expect(await refusal(properties(doubling), deps('g:x:${p0}'))).toContain('expands to more than 1024 characters');
  });

  test('unknown scopes and moving versions', async () => {
    expect(await refusal(deps(dep('g:x:1', tag('scope', 'sometimes'))))).toContain(
      "the scope 'sometimes' is not supported",
    );
    expect(await refusal(deps('g:x:LATEST'))).toContain("'LATEST' is a kind of moving version that is not supported");
  });

  test('coordinates that would leave the repository', async () => {
    expect(await refusal(deps('..:x:1'))).toContain("'..' cannot be the group of a module");
    expect(await refusal(deps('g:../x:1'))).toContain("'../x' cannot be the name of a module");
    expect(await refusal(parent('g:p:../..'))).toContain("'../..' cannot be the version of a module");
    expect(await refusal(deps(dep('g:x:1', tag('classifier', '/../../c'))))).toContain('cannot be the classifier');
  });

  test('a classifier that depends on the machine, until the user names one', async () => {
    const onLinux = tag('profiles', profile(tag('os', tag('name', 'linux')), properties({ platform: 'linux' })));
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
    const a = module('g:a:1', deps('g:x:${nowhere}', 'g:y:${nowhere}'));
    const { project, java } = projectUsing(a, ...leaves);
    java.dependencies.implementation({ module: 'g:a:1', exclude: ['g:y'] }, 'g:x:2');
    expect(await jarsOn(project)).toEqual(['a-1', 'x-2']);
  });
});
