// Random options for the property tests of both platforms.
import fc from 'fast-check';
import { appHome, arg, env, type LaunchOption } from 'slipway';

export const SEED = Number(process.env.SLIPWAY_SEED ?? 20_261_221);
export const RUNS = Number(process.env.SLIPWAY_RUNS ?? 25);

export const textOf = (units: string[], minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...units), minLength, maxLength: 10 });

/** An option, beside the text that it must become for a given home and given variables. */
export interface Sample {
  option: LaunchOption;
  expected(home: string, variables: Record<string, string>): string;
}

/** Lists of options that mix text, the home, and the variables ONE, TWO and UNSET. */
export function samplesOf(text: fc.Arbitrary<string>, fallbackText = text): fc.Arbitrary<Sample[]> {
  const literal = (source: fc.Arbitrary<string>) =>
    source.map((value): Sample => ({ option: value, expected: () => value }));
  const home = fc.constant<Sample>({ option: appHome, expected: (path) => path });
  const joined = (part: fc.Arbitrary<Sample>) =>
    fc.array(part, { minLength: 1, maxLength: 4 }).map((parts): Sample => ({
      option: arg(Array(parts.length + 1).fill(''), ...parts.map(({ option }) => option)),
      expected: (...values) => parts.map((sample) => sample.expected(...values)).join(''),
    }));
  const variable = fc
    .tuple(fc.constantFrom('ONE', 'TWO', 'UNSET'), joined(fc.oneof(literal(fallbackText), home)))
    .map(([name, fallback]): Sample => ({
      option: env(name, fallback.option),
      expected: (path, variables) => variables[name] || fallback.expected(path, variables),
    }));
  return fc.array(fc.oneof(literal(text), joined(fc.oneof(literal(text), home, variable))), {
    maxLength: 6,
    size: 'max',
  });
}
