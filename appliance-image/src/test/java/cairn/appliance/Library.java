package cairn.appliance;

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

/** A client's C library. All its arguments are integers or pointers, so each is a word. */
public final class Library {
  private final SymbolLookup symbols;
  private final Map<String, MethodHandle> functions = new ConcurrentHashMap<>();

  public Library(String fileName) {
    symbols = SymbolLookup.libraryLookup(fileName, Arena.global());
  }

  /** Arguments are numbers, strings or native memory. Cast the result if it is a C int. */
  public long call(String function, Object... arguments) {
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
      return (long) functions.computeIfAbsent(function, _ -> link(function, words)).invoke(words);
    } catch (Throwable failure) {
      throw new AssertionError("cannot call " + function, failure);
    }
  }

  private MethodHandle link(String function, long[] words) {
    var layouts = new MemoryLayout[words.length];
    Arrays.fill(layouts, JAVA_LONG);
    return Linker.nativeLinker()
        .downcallHandle(symbols.findOrThrow(function), FunctionDescriptor.of(JAVA_LONG, layouts))
        .asSpreader(long[].class, words.length);
  }
}
