import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean, checkOptions } from '../../checks/values.js';
import type { FileContext } from '../../files/file-context.js';
import { endpointOf, SERVER_OPTIONS, type ServerOptions } from '../../http/endpoint.js';
import { RequestError } from '../../http/request.js';
import { HttpTransport } from '../../http/transport.js';
import { DEFAULT_MAX_ENTRY_BYTES, entryTooLarge, type BuildCache, type BuildCacheEntry } from './build-cache.js';
import {
  checkContext,
  checkEntry,
  checkKey,
  checkPositive,
  checkReceiver,
  COMMON_GUESSES,
  constructorOption,
} from './cache-arguments.js';

const RULES: SettingRules<HttpBuildCache> = {
  guesses: {
    url: 'the first argument of its constructor',
    credentials: constructorOption('credentials'),
    username: constructorOption('credentials'),
    password: constructorOption('credentials'),
    token: constructorOption('credentials'),
    allowInsecureProtocol: constructorOption('allowInsecureProtocol'),
    timeoutMs: constructorOption('timeoutMs'),
    timeout: constructorOption('timeoutMs'),
    proxy: constructorOption('proxy'),
    ...COMMON_GUESSES,
  },
};

/** The settings of an {@link HttpBuildCache}. */
export interface HttpBuildCacheOptions extends ServerOptions {
  /** Whether outputs are stored in it; false by default. */
  readonly push?: boolean;
  /** The most that one entry may hold once it is unpacked; 2 GiB by default. */
  readonly maxEntryBytes?: number;
}

/**
 * A build cache on a server that speaks the protocol of Gradle's remote cache: GET and PUT on `<url>/<key>`.
 *
 * @example
 * ```ts
 * const remote = new HttpBuildCache('https://cache.example.com/cache/', { credentials: { token }, push: isCi });
 * await project.run(['build'], { buildCache: [new DirectoryBuildCache('.cache'), remote] });
 * ```
 */
export class HttpBuildCache implements BuildCache {
  /** Names the cache in messages. */
  readonly description: string;
  /** Whether outputs are stored in it. */
  readonly push: boolean;
  /** The most that one entry may hold once it is unpacked. */
  readonly maxEntryBytes: number;
  readonly #transport: HttpTransport;

  /** Creates a cache at `url`. It sends nothing until a task needs it. */
  constructor(url: string | URL, options?: HttpBuildCacheOptions) {
    if (options !== undefined) checkOptions('HttpBuildCache', options, [...SERVER_OPTIONS, 'push', 'maxEntryBytes']);
    const endpoint = endpointOf('HttpBuildCache', url, options ?? {});
    this.description = `the build cache at ${endpoint.url}`;
    this.push = checkBoolean('push', options?.push ?? false);
    this.maxEntryBytes = checkPositive('maxEntryBytes', options?.maxEntryBytes ?? DEFAULT_MAX_ENTRY_BYTES);
    this.#transport = new HttpTransport(endpoint, { retriesSilence: false });
    guardSettings(this, HttpBuildCache, RULES, arguments.length);
  }

  /** Hands over the bytes of an entry, unless the server answers 404. */
  async load(
    key: string,
    receive: (bytes: AsyncIterable<Uint8Array>) => Promise<void>,
    context: FileContext,
  ): Promise<void> {
    checkKey(key);
    checkReceiver(receive);
    checkContext(context, ['http', 'clock', 'signal']);
    await this.#transport.get(context, key, receive);
  }

  /** Uploads an entry. */
  async store(key: string, entry: BuildCacheEntry, context: FileContext): Promise<void> {
    checkKey(key);
    checkEntry(entry);
    checkContext(context, ['http', 'clock', 'signal']);
    try {
      await this.#transport.put(context, key, entry);
    } catch (error) {
      const isTooLarge = error instanceof RequestError && error.status === 413;
      throw isTooLarge ? entryTooLarge(`the server answered 413 to ${entry.size} bytes`) : error;
    }
  }
}
