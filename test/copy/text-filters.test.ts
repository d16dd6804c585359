import { CopySpec } from 'slipway';
import { describe, expect, test } from 'vitest';
import { world } from './support.js';

describe('filters', () => {
  const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');

  test('run in order over the whole text', async () => {
    const { bytes } = await world({ a: 'one\r\ntwo' });
    const spec = new CopySpec()
      .filter(async (text, path) => `${path}:${text}`)
      .from('a', (a) => a.filter((text) => text.toUpperCase()).rename('a', 'b'));
    expect(String(await bytes(spec))).toBe('b:ONE\r\nTWO');
  });

  test('expand inserts values as they are, and evaluates nothing', async () => {
    const { bytes } = await world({
      a: '${v} ${app.port} ${a.b} ${lazy} $${v} $v ${PORT:-80} ${1+1} <%FILE% C:\\${app.port}\r\n',
    });
    const spec = new CopySpec()
      .from('a')
      .expand({ v: '<&$&${v}>', app: { port: 80 }, 'a.b': false, lazy: () => 'late' });
    expect(String(await bytes(spec))).toBe('<&$&${v}> 80 false late ${v} $v ${PORT:-80} ${1+1} <%FILE% C:\\80\r\n');
  });

  test('expand takes other delimiters', async () => {
    const { bytes } = await world({ a: '@v@@v@ ${v} me@example.com' });
    expect(String(await bytes(new CopySpec().from('a').expand({ v: 1 }, { delimiters: ['@', '@'] })))).toBe(
      '11 ${v} me@example.com',
    );
  });

  test.for([
    ['a\r\n${verison}', "Cannot filter 'a'. ${verison} in line 2 has no value. Did you mean 'version'?"],
    ['${constructor}', '${constructor} in line 1 has no value.'],
    ['${app}', '${app} in line 1 is {"port":80}, not text or a number.'],
  ])('expand refuses %j', async ([text, message]) => {
    expect(
      await (await world({ a: text! })).failure(new CopySpec().from('a').expand({ version: 1, app: { port: 80 } })),
    ).toContain(message);
  });

  test.for<[string, (text: string) => Buffer]>([
    ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16],
    ['UTF-16BE', (text) => utf16(text).swap16()],
  ])('%s comes back in its own encoding, and the filter sees no mark', async ([, encode]) => {
    const { bytes } = await world({ a: encode('é=${v}\r\n') });
    expect(
      await bytes(
        new CopySpec()
          .from('a')
          .expand({ v: '€' })
          .filter((text) => `[${text}]`),
      ),
    ).toEqual(encode('[é=€\r\n]'));
  });

  test('Latin-1 is refused by name until it is asked for', async () => {
    const { bytes, failure } = await world({ a: Buffer.from('é=${v}', 'latin1') });
    const values = { v: 'ü' };
    const spec = new CopySpec().from('a').expand(values);
    expect(await failure(spec)).toMatch(
      /^FILTER_FAILED: Cannot filter 'a'. It is not UTF-8 text. Set filteringCharset/,
    );
    spec.filteringCharset = 'latin1';
    expect(await bytes(spec)).toEqual(Buffer.from('é=ü', 'latin1'));
    values.v = '€';
    expect(await failure(spec)).toContain("'€', which Latin-1 lacks");
  });

  test('a binary file is never mangled', async () => {
    const { failure, paths } = await world({ 's/logo.png': Uint8Array.of(0x89, 0x50, 0, 0xff), 's/a.txt': '' });
    expect(await failure(new CopySpec().from('s').expand({}))).toContain("Cannot filter 's/logo.png'");
    expect(await paths(new CopySpec().from('s').filesMatching('*.txt', (file) => file.expand({})))).toEqual([
      'a.txt',
      'logo.png',
    ]);
  });

  test('a filter that returns nothing is an error, not an empty file', async () => {
    expect(
      await (await world({ a: 'x' })).failure(new CopySpec().from('a').filter(() => undefined as never)),
    ).toContain('must be a string, but is undefined');
  });
});
