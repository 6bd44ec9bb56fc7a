package cairn.nfs.common;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** The bits of ACCESS, which versions 3 and 4 share. */
public final class AccessBits {
  public static final int READ = 0x01;
  public static final int LOOKUP = 0x02;
  public static final int ALL = 0x3f;

  private static final int MODIFY = 0x04;
  private static final int EXTEND = 0x08;
  private static final int DELETE = 0x10;
  private static final int EXECUTE = 0x20;
  private static final Set<Right> RIGHTS = Collections.unmodifiableSet(EnumSet.allOf(Right.class));

  private AccessBits() {}

  public static FileRequest.Access question(Handle file) {
    return new FileRequest.Access(file, RIGHTS);
  }

  /** What an answer to the question allows, through an export that may be read-only. */
  public static int of(Reply.Granted granted, boolean writable) {
    int read = granted.rights().contains(Right.READ) ? READ : 0;
    boolean write = writable && granted.rights().contains(Right.WRITE);
    boolean execute = granted.rights().contains(Right.EXECUTE);
    if (granted.attributes().type() == FileType.DIRECTORY) {
      return read | (execute ? LOOKUP : 0) | (write && execute ? MODIFY | EXTEND | DELETE : 0);
    }
    return read | (execute ? EXECUTE : 0) | (write ? MODIFY | EXTEND : 0);
  }
}
