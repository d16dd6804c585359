import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles } from '../../support/scratch.js';
import { demoProject } from '../support.js';

describe('jars of one name', () => {
  const jars = {
    'shop/build/api.jar': 'shop',
    'bank/build/api.jar': 'bank',
    'copy/build/api.jar': 'bank',
    'bank/other/API.jar': 'other',
    'api-shop.jar': 'taken',
  };

  test.for([Object.keys(jars), Object.keys(jars).reverse()])(
    'all ship, once, under names that do not follow the order (%#)',
    async (order, context) => {
      need(context, 'sh');
      const { project, start, home, read } = demoProject(jars, (app) => app.classpath.from(order));
      await project.run(['installDist']);
      expect(readFiles(join(home, 'lib'))).toEqual({
        'z.jar': 'z',
        'a.jar': 'a',
        'api-shop.jar': 'taken',
        'API-other.jar': 'other',
        'api-build-bank.jar': 'bank',
        'api-build-shop.jar': 'shop',
      });
      const loaded = start()
        .args![1]!.split(':')
        .map((path) => read(path.slice(home.length)));
      expect(loaded).toEqual(['z', 'a', ...new Set(order.map((path) => jars[path as keyof typeof jars]))]);
    },
  );

  test('do not take the name of another jar', async () => {
    const { project, home } = demoProject({ 'x/a.jar': 'x', 'a-x.jar': 'own' }, (app) =>
      app.classpath.from('x/a.jar', 'a-x.jar'),
    );
    await project.run(['installDist']);
    expect(readFiles(join(home, 'lib'))).toEqual({
      'z.jar': 'z',
      'a-libs.jar': 'a',
      'a-x-2.jar': 'x',
      'a-x.jar': 'own',
    });
  });
});
