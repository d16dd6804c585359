// Where a repository is: read from what a user gives, and opened when a task needs it.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkOptions, invalidSetting } from '../../checks/values.js';
import { endpointOf, SERVER_OPTIONS, type Endpoint, type ServerOptions } from '../../http/endpoint.js';
import { FolderRepository } from '../../maven/repositories/folder-repository.js';
import { RemoteRepository, type CachePolicy } from '../../maven/repositories/remote-repository.js';
import type { Repository } from '../../maven/repositories/repository.js';
import type { Project } from '../../project/project.js';

/** An absolute folder, or a server. */
export type RepositoryAddress = string | Endpoint;

/** It has at least two letters, so that a drive is not taken for one. */
const URL_SCHEME = /^\s*[a-z][a-z\d+.-]+:\//i;

export function openRepository(address: RepositoryAddress, policy: CachePolicy): Repository {
  return typeof address === 'string' ? new FolderRepository(address) : new RemoteRepository(address, policy);
}

export function addressOf(
  project: Project,
  setting: string,
  urlOrFolder: string | URL,
  options: ServerOptions,
): RepositoryAddress {
  checkOptions(setting, options, SERVER_OPTIONS);
  const text = urlOrFolder instanceof URL ? urlOrFolder.href : urlOrFolder;
  if (typeof text !== 'string' || text === '' || text.includes('\0')) {
    throw invalidSetting(`The argument to ${setting}`, 'a URL or a folder', text);
  }

  if (/^file:/i.test(text)) return folderOf(setting, text);
  return URL_SCHEME.test(text) ? endpointOf(setting, text, options) : project.file(text);
}

function folderOf(setting: string, url: string): string {
  try {
    return resolve(fileURLToPath(url));
  } catch {
    throw invalidSetting(`The argument to ${setting}`, "the URL of a folder, such as 'file:///srv/maven'", url);
  }
}
