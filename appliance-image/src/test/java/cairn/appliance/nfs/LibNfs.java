package cairn.appliance.nfs;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import cairn.appliance.Library;
import java.lang.foreign.MemorySegment;

/** Calls into the libnfs library. */
final class LibNfs {
  private static final Library LIBRARY = new Library("libnfs.so");

  private LibNfs() {}

  static long call(String function, Object... arguments) {
    return LIBRARY.call(function, arguments);
  }

  /** One word of a C structure. */
  static long word(long structure, int index) {
    return MemorySegment.ofAddress(structure)
        .reinterpret(Long.MAX_VALUE)
        .getAtIndex(JAVA_LONG, index);
  }

  static String string(long pointer) {
    return pointer == 0 ? "" : MemorySegment.ofAddress(pointer).reinterpret(1 << 16).getString(0);
  }
}
