import { codeOf, messageOf } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';

/**
 * Makes a call whose arguments Node checks more closely than the adapter, such as for a line break in a header.
 * Node's refusal becomes the library's. An error of the system, such as `E2BIG`, passes as it is.
 */
export function withArgumentsCheckedByNode<T>(owner: string, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    if (!String(codeOf(cause)).startsWith('ERR_')) throw cause;
    throw new SlipwayError('INVALID_SETTING', `The request of ${owner} is not valid: ${messageOf(cause)}`, { cause });
  }
}
