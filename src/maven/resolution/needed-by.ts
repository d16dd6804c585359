// Adds to an error the chain of modules that led to it.
import { SlipwayError } from '../../errors/slipway-error.js';

const CODES_ABOUT_MODULES = ['MODULE_NOT_FOUND', 'INVALID_METADATA', 'CHECKSUM_MISMATCH', 'REQUEST_FAILED'];

/** Any other error, such as a cancellation, is given back as it is. */
export function withNeededBy(error: unknown, chain: readonly string[]): unknown {
  const isAboutModule = error instanceof SlipwayError && CODES_ABOUT_MODULES.includes(error.code);
  if (!isAboutModule) return error;
  return new SlipwayError(error.code, `${error.message}\n  Needed by: ${chain.join(' -> ')}`, { cause: error.cause });
}
