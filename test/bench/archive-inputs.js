// What the archive benchmarks pack: real jars, and files of real source text.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { repository } from '../support/consumer.js';

/** The jars of Debian's Gradle come first. */
export const JAR_FOLDERS = ['/usr/share/gradle/lib', '/usr/share/java'];

const MOST_JARS = 300;
const MOST_JAR_BYTES = 90e6;
const FILES_PER_FOLDER = 100;

/** Copies as many distinct jars as the limits allow, and says how many and how large they are. */
export function copyJars(folder) {
  const inodes = new Set();
  let bytes = 0;
  fs.mkdirSync(folder);

  for (const jar of JAR_FOLDERS.filter(fs.existsSync).flatMap(jarsIn)) {
    const { size, ino } = fs.statSync(jar);
    const target = join(folder, basename(jar));
    const isRepeat = inodes.has(ino) || fs.existsSync(target);
    const fits = inodes.size < MOST_JARS && bytes + size <= MOST_JAR_BYTES;
    if (isRepeat || !fits) continue;

    fs.copyFileSync(jar, target);
    inodes.add(ino);
    bytes += size;
  }
  return { count: inodes.size, bytes };
}

function jarsIn(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.jar'));
  const paths = names.sort().map((name) => join(folder, name));
  // Some are links that lead nowhere.
  return paths.filter(fs.existsSync);
}

/** Each file is another stretch of the text, of 200 to 3,800 bytes. */
export function writeSmallFiles(folder, count) {
  const text = sampleText();
  for (let index = 0; index < count; index++) {
    const parent = join(folder, `package${Math.floor(index / FILES_PER_FOLDER)}`);
    if (index % FILES_PER_FOLDER === 0) fs.mkdirSync(parent, { recursive: true });

    const start = (index * 7919) % (text.length - 4000);
    const length = 200 + ((index * 31) % 3600);
    fs.writeFileSync(join(parent, `module${index}.js`), text.subarray(start, start + length));
  }
}

export function writeLargeFile(folder, bytes) {
  const text = sampleText();
  fs.mkdirSync(folder);
  for (let left = bytes; left > 0; left -= text.length) {
    fs.appendFileSync(join(folder, 'large'), text.subarray(0, left));
  }
}

function sampleText() {
  return fs.readFileSync(join(repository, 'node_modules/typescript/lib/typescript.js'));
}
