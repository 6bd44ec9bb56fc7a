package cairn.appliance.nfs;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Calls into the libnfs library. All its arguments are integers or pointers, so each is a word. */
final class LibNfs {
  private static final SymbolLookup LIBRARY =
      SymbolLookup.libraryLookup("libnfs.so", Arena.global());
  private static final Map<String, MethodHandle> FUNCTIONS = new ConcurrentHashMap<>();

  private LibNfs() {}

  /** Arguments are numbers, strings or native memory. Cast the result if it is a C int. */
  static long call(String function, Object... arguments) {
    try (Arena arena = Arena.ofConfined()) {
      long[] words = new long[arguments.length];
      for (int i = 0; i < words.length; i++) {
        words[i] =
            switch (arguments[i]) {
              case Number number -> number.longValue();
              case String text -> arena.allocateFrom(text).address();
              case MemorySegment memory -> memory.address();
              default -> throw new IllegalArgumentException("not a word: " + arguments[i]);
            };
      }
      return (long) FUNCTIONS.computeIfAbsent(function, _ -> link(function, words)).invoke(words);
    } catch (Throwable failure) {
      throw new AssertionError("cannot call " + function, failure);
    }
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

  private static MethodHandle link(String function, long[] words) {
    var layouts = new MemoryLayout[words.length];
    Arrays.fill(layouts, JAVA_LONG);
    return Linker.nativeLinker()
        .downcallHandle(LIBRARY.findOrThrow(function), FunctionDescriptor.of(JAVA_LONG, layouts))
        .asSpreader(long[].class, words.length);
  }
}
