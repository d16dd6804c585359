package slipway.junit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.internal.TextListener;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;

/** Runs JUnit 4 and JUnit 3 tests, and reports each. */
final class JUnit4Run extends RunListener {
  private final Map<Description, RunningTest> running = new HashMap<>();

  static void run(List<Class<?>> classes) {
    org.junit.runner.Runner runner = Request.classes(classes.toArray(new Class<?>[0])).getRunner();
    JUnitCore core = new JUnitCore();
    core.addListener(new JUnit4Run());
    core.addListener(new TextListener(System.out));
    if (!Runner.filtersMethods() || keepSelected(runner)) core.run(runner);
    Events.finished();
  }

  /** Tells whether any test is left. */
  private static boolean keepSelected(org.junit.runner.Runner runner) {
    try {
      new SelectedMethods().apply(runner);
      return true;
    } catch (NoTestsRemainException none) {
      return false;
    }
  }

  @Override
  public void testStarted(Description test) {
    running.put(test, new RunningTest());
    Events.started(test.getClassName(), nameOf(test));
  }

  @Override
  public void testFailure(Failure failure) {
    note(failure.getDescription(), Events.FAILED, failure.getException());
  }

  @Override
  public void testAssumptionFailure(Failure failure) {
    note(failure.getDescription(), Events.SKIPPED, null);
  }

  @Override
  public void testIgnored(Description test) {
    note(test, Events.SKIPPED, null);
  }

  @Override
  public void testFinished(Description test) {
    RunningTest ended = running.remove(test);
    if (ended == null) return;
    Events.ended(test.getClassName(), nameOf(test), ended.outcome, System.nanoTime() - ended.start, ended.cause);
  }

  /** Of several failures of one test, the first counts. A class, or an ignored test, has no start and no finish. */
  private void note(Description description, String outcome, Throwable cause) {
    RunningTest test = running.get(description);
    if (test == null) {
      Events.ended(description.getClassName(), nameOf(description), outcome, 0, cause);
    } else if (!test.outcome.equals(Events.FAILED)) {
      test.outcome = outcome;
      test.cause = cause;
    }
  }

  private static String nameOf(Description description) {
    return description.getMethodName() == null ? "" : description.getMethodName();
  }

  private static final class RunningTest {
    final long start = System.nanoTime();
    String outcome = Events.PASSED;
    Throwable cause;
  }

  private static final class SelectedMethods extends Filter {
    @Override
    public boolean shouldRun(Description description) {
      for (Description child : description.getChildren()) {
        if (shouldRun(child)) return true;
      }
      // A parameterised test has its parameters in brackets, and a class that JUnit refuses has one stand-in test.
      String method = nameOf(description).replaceFirst("(?s)[\\[(].*", "");
      return method.equals("initializationError") || Runner.selects(description.getClassName(), method);
    }

    @Override
    public String describe() {
      return "includeMethods";
    }
  }
}
