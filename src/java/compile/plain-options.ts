// Tells the options of javac that are known to let a source depend on nothing but itself and what others offer.

const PLAIN = [
  /^-(Xlint|Xdoclint|Xdiags|Werror$|nowarn$|deprecation$)/,
  /^(-g(:.*)?|-parameters|-proc:none|--enable-preview|--release=\d+)$/,
  /^-J/,
];
const PLAIN_WITH_VALUE = /^(-encoding|--release|--?source|--?target|-Xmaxerrs|-Xmaxwarns)$/;

/** The first that is not, such as one for a plugin, a processor or a further search path. */
export function firstUnusualOption(options: readonly string[]): string | undefined {
  return options.find((option, index) => {
    const isValue = PLAIN_WITH_VALUE.test(options[index - 1] ?? '');
    return !isValue && ![...PLAIN, PLAIN_WITH_VALUE].some((pattern) => pattern.test(option));
  });
}
