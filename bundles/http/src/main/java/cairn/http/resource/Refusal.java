package cairn.http.resource;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_GATEWAY;
import static jakarta.servlet.http.HttpServletResponse.SC_CONFLICT;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_INTERNAL_SERVER_ERROR;
import static jakarta.servlet.http.HttpServletResponse.SC_NOT_FOUND;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUEST_ENTITY_TOO_LARGE;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUEST_URI_TOO_LONG;
import static jakarta.servlet.http.HttpServletResponse.SC_SERVICE_UNAVAILABLE;

import cairn.api.fs.FileError;
import org.jspecify.annotations.Nullable;

/** An answer other than success. It is an ordinary one, so it carries no stack trace. */
public final class Refusal extends RuntimeException {
  public static final int LOCKED = 423;

  private static final long serialVersionUID = 1;
  private static final int INSUFFICIENT_STORAGE = 507;

  private final int status;
  private final @Nullable FileError error;
  private final String condition;

  public Refusal(int status, String message) {
    this(status, message, null, "");
  }

  private Refusal(int status, String message, @Nullable FileError error, String condition) {
    super(message, null, false, false);
    this.status = status;
    this.error = error;
    this.condition = condition;
  }

  /** One whose body is an element of RFC 4918 section 16, given as XML with the prefix D. */
  public static Refusal violating(int status, String condition) {
    return new Refusal(status, "a condition of WebDAV does not hold", null, condition);
  }

  public static Refusal of(FileError error) {
    return switch (error) {
      case NOT_FOUND, STALE, NOT_DIRECTORY -> of(error, SC_NOT_FOUND, "there is no such file");
      case ACCESS_DENIED, NOT_OWNER -> of(error, SC_FORBIDDEN, "the permissions forbid it");
      case READ_ONLY -> of(error, SC_FORBIDDEN, "it is read-only");
      case EXISTS, IS_DIRECTORY, MISMATCH -> of(error, SC_CONFLICT, "another file has the name");
      case NOT_EMPTY -> of(error, SC_CONFLICT, "the directory is not empty");
      case INVALID, BAD_NAME, TOO_MANY_LINKS ->
          of(error, SC_FORBIDDEN, "that cannot be done to this name");
      case NAME_TOO_LONG -> of(error, SC_REQUEST_URI_TOO_LONG, "a name has at most 255 characters");
      case FILE_TOO_LARGE -> of(error, SC_REQUEST_ENTITY_TOO_LARGE, "the file would be too large");
      case CROSS_DEVICE ->
          of(error, SC_BAD_GATEWAY, "a file cannot move to another volume or qtree; copy it");
      case NO_SPACE -> of(error, INSUFFICIENT_STORAGE, "the volume is full");
      case QUOTA_EXCEEDED -> of(error, INSUFFICIENT_STORAGE, "a quota is used up");
      case LOCKED, SHARING_VIOLATION ->
          of(error, LOCKED, "another client has the file open or locked");
      case TRY_AGAIN -> of(error, SC_SERVICE_UNAVAILABLE, "the volume does not serve at present");
      case IO -> of(error, SC_INTERNAL_SERVER_ERROR, "the data could not be read or stored");
    };
  }

  private static Refusal of(FileError error, int status, String message) {
    return new Refusal(status, message, error, "");
  }

  public int status() {
    return status;
  }

  public boolean is(FileError cause) {
    return error == cause;
  }

  /** Empty if it has none. */
  public String condition() {
    return condition;
  }
}
