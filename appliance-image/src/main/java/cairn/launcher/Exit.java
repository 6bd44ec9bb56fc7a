package cairn.launcher;

import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Runs a main method's work, and ends the process with its status or with one line. */
final class Exit {
  private static final int STANDARD_ERROR = 2;

  /** The work, which returns the exit status. */
  interface Work {
    int run() throws Exception;
  }

  private Exit() {}

  /** Skips the shutdown hooks, since the one in {@link Run} waits for this very thread. */
  static void after(Work work) {
    int status = 1;
    try {
      restoreStandardError();
      status = work.run();
    } catch (Refusal | IOException e) {
      System.err.println("cairn: " + explain(e).replaceAll("\\p{Cntrl}", "?"));
    } catch (Throwable e) {
      e.printStackTrace();
    }
    System.out.flush();
    Runtime.getRuntime().halt(status);
  }

  private static String explain(Exception failure) {
    return switch (failure) {
      case AccessDeniedException e -> e.getFile() + ": permission denied";
      case NoSuchFileException e -> e.getFile() + ": no such file or folder";
      case FileAlreadyExistsException e -> e.getFile() + " is not a folder";
      default -> String.valueOf(failure.getMessage());
    };
  }

  /** {@code bin/cairn} says why standard error starts in another descriptor. */
  private static void restoreStandardError() throws Throwable {
    Integer descriptor = Integer.getInteger("cairn.stderr");
    if (descriptor == null) {
      return;
    }
    Linker linker = Linker.nativeLinker();
    var number = ValueLayout.JAVA_INT;
    var dup2 =
        linker.downcallHandle(
            linker.defaultLookup().findOrThrow("dup2"),
            FunctionDescriptor.of(number, number, number));
    if ((int) dup2.invokeExact(descriptor.intValue(), STANDARD_ERROR) < 0) {
      System.setErr(System.out);
    }
  }
}
