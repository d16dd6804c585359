// Log4j 2's list of plugins, as Java's DataOutput writes it: a count of categories, each with its name and a count of
// plugins. A plugin is its key, its class, its name and two flags.
import { ClassReader } from '../../jars/class-reader.js';

/** The bytes of each plugin by its key, and those by their category. Texts are kept as Latin-1. */
type Categories = Map<string, Map<string, Buffer>>;

/** As in Log4j, the first plugin with a key stays. */
export function joinPluginCaches(copies: readonly Buffer[]): Buffer {
  const categories: Categories = new Map();
  for (const bytes of copies) addPlugins(new ClassReader(bytes), categories);

  const parts = [count(categories.size)];
  for (const [name, plugins] of categories) parts.push(text(name), count(plugins.size), ...plugins.values());
  return Buffer.concat(parts);
}

function addPlugins(reader: ClassReader, categories: Categories): void {
  const readText = (): string => reader.take(reader.uint16()).toString('latin1');
  for (let categoriesLeft = reader.uint32(); categoriesLeft > 0; categoriesLeft--) {
    const category = readText();
    const plugins = categories.get(category) ?? new Map<string, Buffer>();
    categories.set(category, plugins);

    for (let pluginsLeft = reader.uint32(); pluginsLeft > 0; pluginsLeft--) {
      const [key, className, name] = [readText(), readText(), readText()];
      const flags = Buffer.of(reader.uint8(), reader.uint8());
      if (!plugins.has(key)) plugins.set(key, Buffer.concat([text(key), text(className), text(name), flags]));
    }
  }
}

function count(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function text(value: string): Buffer {
  return Buffer.concat([count(value.length).subarray(2), Buffer.from(value, 'latin1')]);
}
