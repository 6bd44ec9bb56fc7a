package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A failure as libnfs reports it. */
public final class NfsException extends RuntimeException {
  static final int EPERM = 1;
  public static final int ENOENT = 2;
  static final int EACCES = 13;
  static final int EEXIST = 17;
  static final int EXDEV = 18;
  static final int ENOTDIR = 20;
  static final int ENOSPC = 28;
  public static final int EROFS = 30;
  static final int ENAMETOOLONG = 36;
  static final int ENOTEMPTY = 39;
  static final int ESTALE = 116;

  private static final long serialVersionUID = 1;

  public final int errno;

  NfsException(int errno, String message) {
    super("errno " + errno + ": " + message);
    this.errno = errno;
  }

  public static void assertFails(int errno, ThrowingCallable action) {
    assertThatExceptionOfType(NfsException.class)
        .isThrownBy(action)
        .withMessageStartingWith("errno " + errno + ":");
  }
}
