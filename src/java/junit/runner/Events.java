package slipway.junit;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** Tells the build what happens. Each event is a line that holds a JSON list of texts, and is written at once. */
final class Events {
  static final String PASSED = "passed";
  static final String FAILED = "failed";
  static final String SKIPPED = "skipped";

  private static OutputStream file;

  static void writeTo(String path) throws IOException {
    file = new FileOutputStream(path);
  }

  /** False if a test has loaded these classes anew, for a launcher of its own. */
  static boolean areWritten() {
    return file != null;
  }

  static void started(String className, String name) {
    write("started", className, name);
  }

  /** The name is empty for the failure of a class as a whole. */
  static void ended(String className, String name, String outcome, long nanos, Throwable cause) {
    String millis = Long.toString(nanos / 1_000_000);
    if (cause == null) write("ended", className, name, outcome, millis);
    else write("ended", className, name, outcome, millis, cause.getClass().getName(), messageOf(cause), traceOf(cause));
  }

  static void crashed(Throwable cause) {
    write("crashed", traceOf(cause));
  }

  static void finished() {
    write("finished");
  }

  /** A test's own exception may throw when it is asked. */
  private static String messageOf(Throwable cause) {
    try {
      String message = cause.getMessage();
      return message == null ? "" : message;
    } catch (RuntimeException unreadable) {
      return "";
    }
  }

  private static String traceOf(Throwable cause) {
    StringWriter trace = new StringWriter();
    try {
      cause.printStackTrace(new PrintWriter(trace));
    } catch (RuntimeException unreadable) {
      trace.write(cause.getClass().getName());
    }
    return trace.toString();
  }

  private static synchronized void write(String... texts) {
    StringBuilder line = new StringBuilder();
    for (String text : texts) {
      line.append(line.length() == 0 ? "[\"" : "\",\"");
      for (char unit : text.toCharArray()) {
        boolean isPlain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
        if (isPlain) line.append(unit);
        else line.append("\\u").append(Integer.toHexString(0x10000 + unit).substring(1));
      }
    }
    try {
      file.write(line.append("\"]\n").toString().getBytes(StandardCharsets.US_ASCII));
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
