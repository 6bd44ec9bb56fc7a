package cairn.wipauto;

import static cairn.api.layout.Placement.ANYWHERE;
import static cairn.api.layout.Placement.DISPLACE;
import static cairn.api.layout.Placement.IN_ORDER;
import static cairn.api.layout.Placement.IN_PLACE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Handle;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AutoPolicyTest {
  private static final long SIZE = 64 << 20;
  private static final Handle FILE = new Handle(-7, 0, 100, 3);

  private Path list;
  private AutoPolicy policy;

  @BeforeEach
  void start(@TempDir Path home) {
    list = home.resolve("wip-auto");
    policy = new AutoPolicy(list, Runnable::run);
  }

  @Test
  void aFileThatIsScannedIsAdoptedAtItsFirstBurstOfOverwrites() {
    assertThat(policy.selects(written(200, 100, SIZE, 0))).isTrue();
    assertThat(policy.selects(written(1, 1, SIZE, 0))).isTrue();
  }

  @Test
  void overwritesThatComeSlowlyAddUp() {
    for (int round = 0; round < 31; round++) {
      assertThat(policy.selects(written(4, 2, SIZE, 0))).isFalse();
    }
    assertThat(policy.selects(written(4, 2, SIZE, 0))).isTrue();
  }

  @Test
  void otherFilesAreLeftAlone() {
    for (int round = 0; round < 100; round++) {
      assertThat(policy.selects(written(2, 1, SIZE, 0))).as("a log").isFalse();
      assertThat(policy.selects(written(8192, 8, SIZE, 0))).as("long runs").isFalse();
    }
    assertThat(policy.selects(written(200, 100, 0, 0))).as("never read").isFalse();
    assertThat(policy.selects(written(200, 100, SIZE, 9 * SIZE))).as("read at random").isFalse();
    assertThat(policy.selects(new WrittenFile(FILE, false, 2 << 20, 200, 100, SIZE, 0)))
        .as("small")
        .isFalse();
  }

  @Test
  void aFileIsLetGoOnceItIsNoLongerReadInSequence() {
    policy.selects(written(200, 100, SIZE, 0));

    assertThat(policy.selects(written(200, 100, SIZE, 9 * SIZE))).isTrue();
    assertThat(policy.selects(written(200, 100, SIZE, 99 * SIZE))).isFalse();
    assertThat(new AutoPolicy(list, Runnable::run).adopted()).isEmpty();
  }

  @Test
  void whatWasLearntOutlivesABootAndLinesThatAreDamaged() throws IOException {
    policy.selects(written(200, 100, SIZE, 0));
    Files.write(list, new byte[] {'1', ' ', 0, -1, '\n'}, APPEND);

    var next = new AutoPolicy(list, Runnable::run);

    assertThat(next.adopted()).containsExactly(FILE);
    assertThat(next.selects(written(1, 1, 0, 0))).isTrue();
  }

  @Test
  void theIdlestFileMakesRoom() {
    var learner = new Learner(List.of(), () -> {});
    for (long inode = 0; inode <= Learner.MAX_FILES; inode++) {
      learner.observe(new WrittenFile(new Handle(1, 0, inode, 1), false, SIZE, 200, 100, SIZE, 0));
    }
    assertThat(learner.adopted()).hasSize(Learner.MAX_FILES).noneMatch(file -> file.inode() == 0);
  }

  @Test
  void aMarkedFileIsPlacedByTheUsualRules() {
    var file = new WrittenFile(FILE, true, SIZE, 5, 1, 0, 0);
    List<WrittenBlock> blocks =
        List.of(
            new WrittenBlock(0, false, false, false, false),
            new WrittenBlock(1, true, true, false, true),
            new WrittenBlock(2, true, false, true, true),
            new WrittenBlock(3, true, false, false, true),
            new WrittenBlock(4, true, false, false, false));

    assertThat(policy.selects(file)).isTrue();
    assertThat(policy.place(file, blocks))
        .containsExactly(IN_ORDER, ANYWHERE, ANYWHERE, DISPLACE, IN_PLACE);
  }

  private static WrittenFile written(int blocks, int runs, long sequentialBytes, long randomBytes) {
    return new WrittenFile(FILE, false, SIZE, blocks, runs, sequentialBytes, randomBytes);
  }
}
