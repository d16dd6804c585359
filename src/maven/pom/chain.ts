// POMs refer to each other as parents, imports and relocations. No such chain may be without end.
import { SlipwayError } from '../../errors/slipway-error.js';

const LONGEST_CHAIN = 64;

/** Adds a label to a chain, unless that closes a cycle. */
export function extendChain(
  kind: 'parents' | 'imports' | 'relocations',
  chain: readonly string[],
  next: string,
): readonly string[] {
  const extended = [...chain, next];
  if (chain.includes(next)) {
    throw new SlipwayError('INVALID_METADATA', `These ${kind} form a cycle: ${extended.join(' -> ')}.`);
  }
  if (extended.length > LONGEST_CHAIN) {
    const message = `The chain of ${kind} of ${chain[0]} is more than ${LONGEST_CHAIN} long.`;
    throw new SlipwayError('INVALID_METADATA', message);
  }
  return extended;
}
