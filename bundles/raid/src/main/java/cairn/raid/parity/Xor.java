package cairn.raid.parity;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Exclusive or over memory, in the widest vectors that the processor has. */
public final class Xor {
  private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;
  private static final int STEP_BYTES = SPECIES.vectorByteSize();
  private static final ByteOrder ORDER = ByteOrder.nativeOrder();

  private Xor() {}

  /** Adds all of the source to the target. */
  public static void into(MemorySegment target, MemorySegment source) {
    into(target, 0, source, 0, (int) source.byteSize());
  }

  /** The length is a multiple of 256 bytes, which every vector size divides. */
  static void into(
      MemorySegment target, int targetAt, MemorySegment source, int sourceAt, int lengthBytes) {
    for (long done = 0; done < lengthBytes; done += STEP_BYTES) {
      LongVector.fromMemorySegment(SPECIES, target, targetAt + done, ORDER)
          .lanewise(
              VectorOperators.XOR,
              LongVector.fromMemorySegment(SPECIES, source, sourceAt + done, ORDER))
          .intoMemorySegment(target, targetAt + done, ORDER);
    }
  }
}
