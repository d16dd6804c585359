/** Control characters and halves of surrogate pairs. With `\p{…}`, Unicode's tables would load at every start. */
// eslint-disable-next-line no-control-regex -- they are what it is for
export const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\ud800-\udfff]/gu;

export function isPrintable(text: string): boolean {
  return text.search(UNPRINTABLE) < 0;
}
