package cairn.testkit.model;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Seeded choices. */
public final class Dice {
  private final SplittableRandom random;

  public Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  /** An independent stream, for a part that draws at its own pace. */
  public RandomGenerator split() {
    return random.split();
  }

  public long anyLong() {
    return random.nextLong();
  }

  public boolean percent(int chance) {
    return random.nextInt(100) < chance;
  }

  /** A number from {@code least} to {@code most}, both included. */
  public int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  /** A number from 0 to {@code most}, both included. */
  public long upTo(long most) {
    return random.nextLong(most + 1);
  }

  /** A number from 1 to {@code most}, with every order of magnitude as likely as any other. */
  public int skewed(int most) {
    return Math.clamp((long) Math.pow(most + 1.0, random.nextDouble()), 1, most);
  }

  public <T> T among(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  public int among(int... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** The same elements in a random order. */
  public <T> List<T> shuffled(List<T> elements) {
    List<T> result = new ArrayList<>(elements);
    Collections.shuffle(result, random);
    return result;
  }

  public byte[] bytes(int lengthBytes) {
    ByteBuffer bytes = ByteBuffer.allocate(lengthBytes);
    while (bytes.remaining() >= Long.BYTES) {
      bytes.putLong(random.nextLong());
    }
    while (bytes.hasRemaining()) {
      bytes.put((byte) random.nextInt());
    }
    return bytes.array();
  }
}
