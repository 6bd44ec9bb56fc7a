package cairn.raid.parity;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ParityTest {
  private final Random random = new Random(1);

  static Stream<Parity> shapes() {
    return IntStream.rangeClosed(1, Parity.MAX_DATA)
        .boxed()
        .flatMap(data -> Stream.of(new Parity(data, 1), new Parity(data, 2)));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void encodesAsTheReferenceDoes(Parity shape) {
    byte[][] truth = Reference.stripe(shape, random);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment[] blocks = Reference.spoilt(truth, shape.parityMask(), random, arena);
      shape.encode(blocks);
      assertThat(Reference.differences(truth, blocks)).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void rebuildsEveryLostMemberAndEveryPair(Parity shape) {
    byte[][] truth = Reference.stripe(shape, random);
    for (int first = 0; first < shape.members(); first++) {
      int last = shape.parities() == 2 ? shape.members() - 1 : first;
      for (int second = first; second <= last; second++) {
        int lost = 1 << first | 1 << second;
        try (Arena arena = Arena.ofConfined()) {
          MemorySegment[] blocks = Reference.spoilt(truth, lost, random, arena);
          shape.rebuild(blocks, lost, arena.allocate(Parity.SCRATCH_BYTES));
          assertThat(Reference.differences(truth, blocks)).as("%d, %d", first, second).isZero();
        }
      }
    }
  }
}
