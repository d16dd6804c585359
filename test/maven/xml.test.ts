import { describe, expect, test } from 'vitest';
import { dep, deps, failure, module, pomText, resolved, stem, tag } from '../support/maven.js';
import { scratch } from '../support/scratch.js';

/** The jars of a module whose POM has exactly this content. */
const withPom = (content: string | Uint8Array) =>
  resolved('g:a:1', module('g:a:1'), module('g:x:1'), { [`${stem('g:a:1')}.pom`]: content });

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
    const entity = (name: string, file: string) => `<!ENTITY ${name} SYSTEM "file://${folder}/${file}">`;
    const doctype = `<!DOCTYPE project [${entity('v', 'version')}${entity('d', 'dependency')}]>`;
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
