package cairn.raid.parity;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.raid.parity.Solver.Verdict;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SolverTest {
  private static final Parity SINGLE = new Parity(4, 1);
  private static final Parity DOUBLE = new Parity(4, 2);

  private final Random random = new Random(2);
  private final Arena arena = Arena.ofAuto();
  private byte[][] truth;
  private MemorySegment[] blocks;

  @Test
  void findsOneWrongMemberWithNoChecksumAtAll() {
    for (int member = 0; member < DOUBLE.members(); member++) {
      assertThat(solve(DOUBLE, 0, 1 << member, -1, 0))
          .isEqualTo(new Verdict(true, 1 << member, 0, 0));
      assertThat(Reference.differences(truth, blocks)).isZero();
    }
  }

  @Test
  void triesEachMemberAsTheWrongOneBesideAMissingDisk() {
    for (int member = 1; member < DOUBLE.members(); member++) {
      assertThat(solve(DOUBLE, 1, 1 << member, 1, 1))
          .isEqualTo(new Verdict(true, 1 << member, 0, 0));
      assertThat(Reference.differences(truth, blocks)).isZero();
    }
  }

  @Test
  void takesARottenFreeBlockAsItIsOnceTheLiveOnesAreProven() {
    assertThat(solve(SINGLE, 0, 0b1000, 0b0011, 0b0011))
        .isEqualTo(new Verdict(true, 0, SINGLE.parityMask(), 0));
  }

  @Test
  void changesNothingWhileAnUncheckedLiveBlockMayBeTheWrongOne() {
    assertThat(solve(SINGLE, 0, 0b0010, 0b0011, 0b0001)).isEqualTo(new Verdict(false, 0, 0, 0));
    assertThat(Reference.differences(truth, blocks)).isEqualTo(0b0010);
  }

  @Test
  void namesWhatIsLostAndSparesTheRest() {
    assertThat(solve(DOUBLE, 0, 0b0111, 0b1111, 0b1111).lost()).isEqualTo(0b0111);
    assertThat(Reference.differences(truth, blocks) & 0b1000).isZero();
  }

  private Verdict solve(Parity shape, int absent, int rotten, int live, int known) {
    truth = Reference.stripe(shape, random);
    blocks = Reference.spoilt(truth, absent | rotten, random, arena);
    int[] checksums =
        Arrays.stream(truth).map(MemorySegment::ofArray).mapToInt(Checksum::of).toArray();
    return new Solver(shape, arena.allocate(Solver.SCRATCH_BYTES))
        .solve(blocks, absent, new Evidence(live, known, checksums));
  }
}
