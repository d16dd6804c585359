// Tells the options of javac that are known to let a source depend on nothing but itself and what others offer.

const PLAIN = /^(-g(:.*)?|-J.*|-Xlint(:.*)?|-Xdoclint.*|-Xdiags:.*|-Werror|-nowarn|-deprecation|-parameters|-proc:none|--enable-preview|--release=\d+)$/;
const PLAIN_WITH_VALUE = /^(-encoding|--release|--?source|--?target|-Xmaxerrs|-Xmaxwarns)$/;

/** The first that is not, such as one for a plugin, a processor or a further search path. */
export function firstUnusualOption(options: readonly string[]): string | undefined {
  return options.find((option, index) => {
    const isValue = PLAIN_WITH_VALUE.test(options[index - 1] ?? '');
    return !isValue && !PLAIN.test(option) && !PLAIN_WITH_VALUE.test(option);
  });
}
