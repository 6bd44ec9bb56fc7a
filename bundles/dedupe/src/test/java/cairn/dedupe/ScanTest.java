package cairn.dedupe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ScanTest {
  @Test
  void findsEveryDuplicateWhateverTheTableAndTheGuess() {
    for (long seed = 0; seed < 40; seed++) {
      var random = new SplittableRandom(seed);
      long[] contents = random.longs(random.nextInt(3000), 0, 1 + random.nextInt(2000)).toArray();
      long checksums = 1L << random.nextInt(8, 33);
      var volume = new FakeVolume(contents, content -> scattered(content % checksums));

      finish(new Scan(volume, 1, random.nextInt(32, 1000), 0, random.nextInt(10_000)));

      assertThat(volume.storedBlocks())
          .as("seed %d", seed)
          .isEqualTo(Arrays.stream(contents).distinct().count());
    }
  }

  @Test
  void passesFollowTheDistinctBlocksAndNotTheCopies() {
    var volume = new FakeVolume(copies(10, 2000), ScanTest::scattered);

    assertThat(finish(new Scan(volume, 1, 500, 0, 20_000))).isBetween(4, 8);
    assertThat(volume.storedBlocks()).isEqualTo(2000);
    assertThat(volume.comparisons).isEqualTo(18_000);
  }

  @Test
  void blocksThatAllHaveOneChecksumAreComparedAtMostTwiceEach() {
    var volume = new FakeVolume(copies(3, 2000), _ -> -1);

    finish(new Scan(volume, 1, 2100, 0, 6000));

    assertThat(volume.storedBlocks()).isEqualTo(2000);
    assertThat(volume.comparisons).isLessThan(2 * 6000);
  }

  @Test
  void aChecksumWithMoreBlocksThanTheTableHoldsUpNoOther() {
    var volume = new FakeVolume(copies(2, 2000), n -> n < 1000 ? 1 << 30 : scattered(n));

    assertThat(finish(new Scan(volume, 1, 300, 0, 4000))).isLessThan(40);
    assertThat(volume.storedBlocks()).isEqualTo(1000 + 300 + 2 * 700);
  }

  @Test
  void aSecondScanComparesNothing() {
    var volume = new FakeVolume(copies(4, 1000), ScanTest::scattered);
    finish(new Scan(volume, 1, 300, 0, 4000));
    volume.comparisons = 0;

    finish(new Scan(volume, 1, 300, 0, 4000));

    assertThat(volume.comparisons).isZero();
  }

  @Test
  void goesOnFromTheLastPassAfterEachInterruption() {
    var volume = new FakeVolume(copies(3, 1000), ScanTest::scattered);
    for (long checksum = 0; checksum < Scan.CHECKSUMS; ) {
      try (var scan = new Scan(volume, 1, 200, checksum, 3000)) {
        for (int step = 0; step < 8 && !scan.isDone(); step++) {
          scan.step();
        }
        assertThat(scan.firstChecksum()).isGreaterThan(checksum);
        checksum = scan.firstChecksum();
      }
    }

    assertThat(volume.storedBlocks()).isEqualTo(1000);
    assertThat(volume.comparisons).isEqualTo(2000);
  }

  @Test
  void copiesStillMeetWhenTheirOriginalIsOverwritten() {
    var volume = new FakeVolume(copies(3, 700), ScanTest::scattered);
    var scan = new Scan(volume, 1, 5000, 0, 2100);
    scan.step();
    for (int fbn = 0; fbn < 700; fbn++) {
      volume.write(fbn, -1 - fbn);
    }

    finish(scan);

    assertThat(volume.storedBlocks()).isEqualTo(1400);
  }

  /** Returns the number of passes. */
  private static int finish(Scan scan) {
    int passes = 0;
    try (scan) {
      while (!scan.isDone()) {
        assertThat(scan.fractionDone()).isBetween(0.0, 1.0);
        long before = scan.firstChecksum();
        scan.step();
        passes += scan.firstChecksum() == before ? 0 : 1;
      }
    }
    return passes;
  }

  private static long[] copies(int copies, int blocks) {
    return LongStream.range(0, (long) copies * blocks).map(n -> n % blocks).toArray();
  }

  private static int scattered(long content) {
    return new SplittableRandom(content).nextInt();
  }
}
