package cairn.dedupe;

import cairn.api.sharing.BlockSharing;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;

/** One file, in which a number stands for each block's bytes. */
final class FakeVolume implements BlockSharing {
  private static final int BATCH_BLOCKS = 700;

  int comparisons;

  private final long[] contents;
  private final long[] vvbns;
  private final LongToIntFunction checksum;
  private long lastVvbn;

  FakeVolume(long[] contents, LongToIntFunction checksum) {
    this.contents = contents.clone();
    this.checksum = checksum;
    vvbns = new long[contents.length];
    Arrays.setAll(vvbns, _ -> ++lastVvbn);
  }

  void write(int fbn, long content) {
    contents[fbn] = content;
    vvbns[fbn] = ++lastVvbn;
  }

  long storedBlocks() {
    return Arrays.stream(vvbns).distinct().count();
  }

  @Override
  public long settle(long volumeId) {
    return Arrays.hashCode(vvbns);
  }

  @Override
  public Batch scan(long volumeId, Place from) {
    int end = Math.min(vvbns.length, (int) from.fbn() + BATCH_BLOCKS);
    return new Batch(
        IntStream.range((int) from.fbn(), end)
            .mapToObj(n -> new Block(new Place(1, n), vvbns[n], checksum.applyAsInt(contents[n])))
            .toList(),
        end == vvbns.length ? null : new Place(1, end));
  }

  @Override
  public List<Boolean> read(long volumeId, List<Block> blocks, ByteBuffer into) {
    for (int index = 0; index < blocks.size(); index++) {
      into.putLong(index * BLOCK_BYTES, contents[fbn(blocks.get(index))]);
    }
    return blocks.stream().map(this::isPresent).toList();
  }

  @Override
  public List<Boolean> share(long volumeId, List<Pair> pairs) {
    if (pairs.size() > MAX_PAIRS) {
      throw new IllegalArgumentException("too many pairs");
    }
    List<Boolean> done = new ArrayList<>();
    for (Pair pair : pairs) {
      comparisons++;
      done.add(
          isPresent(pair.duplicate())
              && isPresent(pair.original())
              && contents[fbn(pair.duplicate())] == contents[fbn(pair.original())]);
      if (done.getLast()) {
        vvbns[fbn(pair.duplicate())] = pair.original().vvbn();
      }
    }
    return done;
  }

  private boolean isPresent(Block block) {
    return vvbns[fbn(block)] == block.vvbn();
  }

  private static int fbn(Block block) {
    return (int) block.place().fbn();
  }
}
