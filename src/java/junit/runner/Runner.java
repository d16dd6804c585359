package slipway.junit;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.List;

/** The main class of a test JVM. Its argument is a file of settings: names and values by turns, ended by NULs. */
public final class Runner {
  private static String[] settings;
  private static List<String> methodPatterns;

  public static void main(String[] args) throws IOException {
    settings = new String(Files.readAllBytes(Paths.get(args[0])), StandardCharsets.UTF_8).split("\0", -1);
    methodPatterns = valuesOf("method");
    Events.writeTo(valuesOf("events").get(0));
    // On Java 8, a long classpath comes as one jar that refers to the others.
    System.setProperty("java.class.path", valuesOf("classpath").get(0));
    System.setOut(new UnclosableStream(FileDescriptor.out));
    System.setErr(new UnclosableStream(FileDescriptor.err));

    try {
      launch(loadTestClasses());
      // A test may have left a thread running.
      System.exit(0);
    } catch (Throwable thrown) {
      Throwable cause = thrown instanceof InvocationTargetException ? thrown.getCause() : thrown;
      cause.printStackTrace();
      Events.crashed(cause);
      System.exit(1);
    }
  }

  static boolean filtersMethods() {
    return !methodPatterns.isEmpty();
  }

  static boolean selects(String className, String methodName) {
    for (String pattern : methodPatterns) {
      if ((className + "." + methodName).matches(pattern)) return true;
    }
    return false;
  }

  private static void launch(List<Class<?>> classes) throws Exception {
    List<String> launcher = valuesOf("launcher");
    if (launcher.isEmpty()) {
      List<String> wanted = valuesOf("junit4");
      classes.removeIf(loaded -> !wanted.contains(loaded.getName()));
      JUnit4Run.run(classes);
    } else {
      Object args = valuesOf("argument").toArray(new String[0]);
      Class.forName(launcher.get(0)).getMethod("main", String[].class).invoke(null, args);
    }
  }

  /** JUnit 5 passes over a class that it cannot load, so each is tried here first. */
  private static List<Class<?>> loadTestClasses() {
    List<Class<?>> classes = new ArrayList<>();
    for (String name : valuesOf("load")) {
      try {
        Class<?> loaded = Class.forName(name, false, ClassLoader.getSystemClassLoader());
        loaded.getMethods();
        for (Class<?> type = loaded; type != null; type = type.getSuperclass()) type.getDeclaredMethods();
        classes.add(loaded);
      } catch (ClassNotFoundException | LinkageError error) {
        error.printStackTrace();
        Events.ended(name, "", Events.FAILED, 0, error);
      }
    }
    return classes;
  }

  private static List<String> valuesOf(String name) {
    List<String> values = new ArrayList<>();
    for (int index = 0; index + 1 < settings.length; index += 2) {
      if (settings[index].equals(name)) values.add(settings[index + 1]);
    }
    return values;
  }

  /** What later tests print must not be lost because one has closed the stream. */
  private static final class UnclosableStream extends PrintStream {
    UnclosableStream(FileDescriptor descriptor) throws IOException {
      super(new FileOutputStream(descriptor), true, "UTF-8");
    }

    @Override
    public void close() {
      flush();
    }
  }
}
