package slipway.junit;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/** Reports each test of the JUnit Platform, which finds this class as a service. */
public final class PlatformListener implements TestExecutionListener {
  private static final AtomicBoolean HAS_BEGUN = new AtomicBoolean();

  private final Map<String, Long> starts = new ConcurrentHashMap<>();
  /** Null for a launcher that a test has started, whose results are that test's business. */
  private volatile TestPlan plan;

  static boolean hasBegun() {
    return HAS_BEGUN.get();
  }

  @Override
  public void testPlanExecutionStarted(TestPlan started) {
    if (Events.areWritten() && !HAS_BEGUN.getAndSet(true)) plan = started;
  }

  @Override
  public void testPlanExecutionFinished(TestPlan finished) {
    if (plan != null) Events.finished();
  }

  @Override
  public void executionStarted(TestIdentifier node) {
    if (plan == null || !node.isTest()) return;
    starts.put(node.getUniqueId(), System.nanoTime());
    Events.started(classNameOf(node), nameOf(node));
  }

  @Override
  public void executionSkipped(TestIdentifier node, String reason) {
    if (plan == null) return;
    if (node.isTest()) Events.ended(classNameOf(node), nameOf(node), Events.SKIPPED, 0, null);
    for (TestIdentifier child : plan.getChildren(node)) executionSkipped(child, reason);
  }

  @Override
  public void executionFinished(TestIdentifier node, TestExecutionResult result) {
    String outcome = outcomeOf(result);
    if (plan == null || (!node.isTest() && outcome.equals(Events.PASSED))) return;
    long now = System.nanoTime();
    Throwable cause = outcome.equals(Events.FAILED) ? result.getThrowable().orElse(null) : null;
    Events.ended(classNameOf(node), nameOf(node), outcome, now - starts.getOrDefault(node.getUniqueId(), now), cause);
  }

  private static String outcomeOf(TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.SUCCESSFUL) return Events.PASSED;
    return result.getStatus() == TestExecutionResult.Status.ABORTED ? Events.SKIPPED : Events.FAILED;
  }

  /** That of the nearest class around a node, or else the name of its engine. */
  private String classNameOf(TestIdentifier node) {
    TestSource source = node.getSource().orElse(null);
    if (source instanceof ClassSource) return ((ClassSource) source).getClassName();
    Optional<TestIdentifier> parent = plan.getParent(node);
    return parent.isPresent() ? classNameOf(parent.get()) : node.getDisplayName();
  }

  private String nameOf(TestIdentifier node) {
    boolean isClass = node.getSource().orElse(null) instanceof ClassSource && !node.isTest();
    boolean isEngine = !node.getParentId().isPresent();
    return isClass || isEngine ? "" : node.getLegacyReportingName().replaceFirst("\\(\\)$", "");
  }
}
