package cairn.wip.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import cairn.api.fs.FileService;
import cairn.api.layout.FileLayouts.Block;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExtentsTest {
  @Test
  void eachQuarterIsDrawnByTheLengthOfItsRuns() {
    var extents = new Extents(4096 * 4096);
    for (long fbn = 0; fbn < 3072; fbn++) {
      long gaps = fbn < 1024 ? 0 : fbn < 2048 ? fbn / 16 : fbn;
      extents.add(new Block(fbn, fbn, fbn + gaps));
    }

    assertThat(extents.count()).isEqualTo(1 + 64 + 1024);
    assertThat(extents.picture())
        .isEqualTo("[" + "=".repeat(16) + "-".repeat(16) + "x".repeat(16) + ".".repeat(16) + "]");
  }

  @Test
  void theSmallestAndTheLargestFileAreDrawn() {
    assertThat(new Extents(0).picture()).isEqualTo("[]");

    var largest = new Extents(FileService.MAX_FILE_BYTES);
    largest.add(new Block(FileService.MAX_FILE_BYTES / 4096 - 1, 9, 1));
    assertThat(largest.picture()).endsWith("..=]");
    assertThat(largest.count()).isEqualTo(1);
  }

  @Test
  void aRangeIsTwoNumbersInOrderOrOne() {
    assertThat(BlockRange.parse("007-9")).isEqualTo(new BlockRange(7, 9));
    assertThat(BlockRange.parse("5")).isEqualTo(new BlockRange(5, 5));
    for (String bad : List.of("", "9-7", "1-", "-1", "a-b", "1-2-3", "9".repeat(30))) {
      assertThatIllegalArgumentException().isThrownBy(() -> BlockRange.parse(bad));
    }
  }
}
