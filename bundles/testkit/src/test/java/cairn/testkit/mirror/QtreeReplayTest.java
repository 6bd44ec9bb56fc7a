package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.engine.SourceEngine.Sending;
import cairn.mirror.qtree.QtreeSource;
import cairn.mirror.stream.Frame;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Drives the qtree engines with frames of one record each and a map that keeps next to nothing in
 * memory. Each transfer is dropped again and again, far beyond its last checkpoint.
 */
class QtreeReplayTest {
  private record Checkpoint(byte[] position, byte[] state) {
    static final Checkpoint START = new Checkpoint(new byte[0], new byte[0]);
  }

  @Test
  void anyPartOfAStreamCanBeAppliedAgain() {
    LongStream.range(0, 3).forEach(QtreeReplayTest::run);
  }

  @Test
  @Tag("long")
  void anyPartOfManyStreamsCanBeAppliedAgain() {
    LongStream.range(3, 200).forEach(QtreeReplayTest::run);
  }

  private static void run(long seed) {
    var random = new SplittableRandom(seed);
    var engines = new QtreeEngines(new SimulatedFiler(seed), new SimulatedFiler(~seed));
    engines.frameBytes = QtreeSource.MIN_FRAME_BYTES + random.nextInt(3) * 100;
    engines.mapPages = random.nextInt(1, 3);
    try {
      for (int round = 0; round < 10; round++) {
        if (round > 0 && random.nextInt(4) == 0) {
          churn(engines.to, random);
          if (random.nextBoolean()) {
            engines.reverse();
          } else {
            engines.rollBack();
          }
        }
        churn(engines.from, random);
        transfer(engines, random);
      }
      engines.to.filer.checkAndBoot();
    } catch (IOException | RuntimeException | AssertionError e) {
      throw new AssertionError("seed " + seed, e);
    }
  }

  private static void churn(QtreeEngines.End end, SplittableRandom random) {
    var churn = new Churn(end.filer, end.top(), random);
    churn.run(random.nextInt(60));
    if (random.nextInt(3) == 0) {
      churn.useUpInodes();
    }
    churn.run(random.nextInt(60));
  }

  private static void transfer(QtreeEngines engines, SplittableRandom random) throws IOException {
    engines.begin();
    Checkpoint last = Checkpoint.START;
    for (int drops = 0; drops < 8; drops++) {
      last = attempt(engines, last, random.nextInt(drops % 2 == 0 ? 30 : 150), random);
      if (last == Checkpoint.START || random.nextInt(12) == 0) {
        engines.rollBack();
        assertThat(engines.to.tree())
            .isEqualTo(Tree.of(engines.to.filer, engines.to.top(), engines.to.commonId));
        last = Checkpoint.START;
      }
    }
    attempt(engines, last, Integer.MAX_VALUE, random);
    engines.end();
  }

  private static Checkpoint attempt(
      QtreeEngines engines, Checkpoint from, int steps, SplittableRandom random)
      throws IOException {
    Checkpoint last = from;
    int checkpointStep = random.nextInt(20);
    try (Sending out = engines.send(from.position());
        Receiving in = engines.receive(from.state())) {
      for (int step = 0; step < steps; step++) {
        if (!out.step((type, info, data) -> in.accept(new Frame(type, info, data)))) {
          in.finish();
          break;
        }
        if (step == checkpointStep) {
          last = new Checkpoint(out.position(), in.checkpoint());
        }
      }
    }
    return last;
  }
}
