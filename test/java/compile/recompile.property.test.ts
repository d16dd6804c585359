// After any edits, the classes are those of a clean build, and a build fails just when a clean one does.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { settled } from '../../support/runs.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const SEQUENCES = Number(process.env.SEQUENCES ?? 3);

/** Each `«a¦b»` is a place with several versions. The first of each makes a program that compiles. */
const SOURCES = {
  'lib/src/main/java/lib/Limits.java': `package lib;
    public class Limits {
      public static final int MOST = «1¦2»;
      public static final String NAME = «"a"¦"\\uD83D\\uDE00"¦"\\uD83D\\uDE01"¦"a".trim()»;
      «¦private int unused;¦private void helper() {}¦static { System.gc(); }»
      public static «int¦long» size(«Object¦CharSequence» of) {
        return «0¦1¦((java.util.function.IntSupplier) () -> 2).getAsInt()»;
      }
      «¦public static int size(String of) { return 3; }»
      public enum Kind { ONE«¦ {}», TWO }
    }`,
  'lib/src/main/java/lib/Mark.java': `package lib;
    @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.«RUNTIME¦CLASS¦SOURCE»)
    public @interface Mark { int value() default «1¦2»; }`,
  'app/src/main/java/app/Base.java': `package app;
    public abstract class Base<T> implements Comparable<Base<T>> {
      static final int TWICE = lib.Limits.MOST * «2¦3»;
      protected int shared = «1¦2»;
      Base(int «count¦number») { «¦int local = 1;¦Runnable task = new Runnable() { public void run() {} };» }
      abstract T make();
      public int compareTo(Base<T> «other¦that») { return «0¦1¦missing»; }
    }
    class Beside { «¦void more() {}¦private void hidden() {}» }`,
  'app/src/main/java/app/Middle.java': `package app;
    public class Middle extends Base<String> {
      «¦private int shared;¦private int other;»
      Middle(int start) { super(start); }
      String make() { return «lib.Limits.NAME¦"own"¦new Object() { String text = "inner"; }.text»; }
      public void accept(String «text¦word») {}
      «¦private static class Hidden {}»
    }`,
  'app/src/main/java/app/Leaf.java': `package app;
    @lib.Mark
    class Leaf extends Middle implements java.util.function.Consumer<String> {
      Leaf() { super(«Base.TWICE¦5¦6»); }
      int read() { return shared + «1¦2»; }
    }`,
  'app/src/main/java/app/use/User.java': `package app.use;
    class User {
      long run(lib.Limits.Kind kind) {
        «¦switch (kind) { case TWO: return 7; default: }¦class Local {} new Local();»
        return lib.Limits.size("text") + «lib.Limits.MOST¦9»;
      }
    }`,
  'app/src/main/java/app/Maker.java': `package app;
    class Maker {
      Object make() {
        return «null¦new Middle(1) {}¦new Base<Integer>(2) { Integer make() { return 3; } }¦new Beside()»;
      }
    }`,
};

const PLACE = /«(.*?)»/g;
const PLACES = Object.values(SOURCES).flatMap((text) => text.match(PLACE)).length;

function sourcesWith(choices) {
  const left = [...choices];
  const choose = (_, versions) => versions.split('¦')[left.shift() % versions.split('¦').length];
  return Object.fromEntries(Object.entries(SOURCES).map(([path, text]) => [path, text.replace(PLACE, choose)]));
}

/** The classes, or that the build failed; and what the tasks said of their work. */
async function build(dir) {
  const root = new Project({ name: 'root', dir });
  const [lib, app] = ['lib', 'app'].map((name) => new Project({ name, parent: root }));
  lib.apply(javaPlugin);
  app.apply(javaPlugin).dependencies.implementation(lib);

  const said = [];
  const result = await settled(root.run([':app:classes'], { onEvent: (event) => said.push(event.message) }));
  if (!result.success) return { classes: result.failures.map(({ error }) => error.code), said };
  const files = ['lib', 'app'].flatMap((name) =>
    readdirSync(join(dir, name, 'build/classes'), { recursive: true })
      .filter((path) => path.endsWith('.class'))
      .map((path) => [path, readFileSync(join(dir, name, 'build/classes', path), 'latin1')]),
  );
  return { classes: Object.fromEntries(files), said };
}

test('the classes equal those of a clean build', { timeout: SEQUENCES * 120_000 }, async (context) => {
  need(context, 'javac');
  const change = fc.tuple(fc.nat(PLACES - 1), fc.integer({ min: 1, max: 3 }));
  const edits = fc.array(fc.array(change, { minLength: 1, maxLength: 2 }), { minLength: 5, maxLength: 5 });
  let partialBuilds = 0;

  const property = fc.asyncProperty(fc.noBias(edits), async (steps) => {
    let choices = Array(PLACES).fill(0);
    const dir = scratch(sourcesWith(choices));
    expect((await build(dir)).classes).toHaveProperty(['java/main/app/Leaf.class']);

    for (const changes of steps) {
      const edited = changes.reduce((all, [place, step]) => all.with(place, all[place] + step), choices);
      writeFiles(dir, sourcesWith(edited));
      const [again, clean] = await Promise.all([build(dir), build(scratch(sourcesWith(edited)))]);
      expect(again.classes).toEqual(clean.classes);
      if (again.said.some((message) => /^Compiled \d/.test(message))) partialBuilds++;
      // An edit that broke the build is taken back with the next one.
      if (!Array.isArray(clean.classes)) choices = edited;
    }
  });
  await fc.assert(property, { seed: 17, numRuns: SEQUENCES, endOnFailure: true });
  expect(partialBuilds).toBeGreaterThanOrEqual(SEQUENCES);
});
