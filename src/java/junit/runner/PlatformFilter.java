package slipway.junit;

import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.PostDiscoveryFilter;

/** Keeps the methods that are asked for. The JUnit Platform finds this class as a service, from its version 1.7. */
public final class PlatformFilter implements PostDiscoveryFilter {
  @Override
  public FilterResult apply(TestDescriptor node) {
    boolean isOurLaunch = Events.areWritten() && !PlatformListener.hasBegun();
    return FilterResult.includedIf(!isOurLaunch || !Runner.filtersMethods() || isSelected(node));
  }

  private static boolean isSelected(TestDescriptor node) {
    TestSource source = node.getSource().orElse(null);
    if (!(source instanceof MethodSource)) return !node.isTest();
    MethodSource method = (MethodSource) source;
    return Runner.selects(method.getClassName(), method.getMethodName());
  }
}
