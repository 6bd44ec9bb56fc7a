package cairn.testkit.model;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Draws the arguments of operations from the model: mostly sensible ones, and some that are not.
 */
final class Picker {
  static final List<Credentials> USERS =
      List.of(
          new Credentials(1000, 100, List.of()),
          new Credentials(1001, 101, List.of(100)),
          new Credentials(-2, -2, List.of()));

  private static final int BLOCK_BYTES = SparseData.PAGE_BYTES;
  private static final int WRONG_PERCENT = 3;

  final Dice dice;
  final Model model;
  final History history;
  final LayoutWatch watch;
  final Profile profile;
  private final Set<Handle> everSeen;
  final boolean damaged;

  Picker(
      Dice dice,
      Model model,
      History history,
      LayoutWatch watch,
      Profile profile,
      Set<Handle> everSeen,
      boolean damaged) {
    this.dice = dice;
    this.model = model;
    this.history = history;
    this.watch = watch;
    this.profile = profile;
    this.everSeen = everSeen;
    this.damaged = damaged;
  }

  /** Whether to make an argument wrong on purpose. */
  boolean wrong() {
    return dice.percent(WRONG_PERCENT);
  }

  /** Whether to do as a Windows client does, if this seed has any. */
  boolean asWindows(int percent) {
    return profile.windows() && dice.percent(percent);
  }

  /** Whether nothing is short of space or damaged. */
  boolean isRoomy() {
    return profile.mostBytes() != Long.MAX_VALUE && !damaged && model.reservedBytes() == 0;
  }

  String volumeName() {
    return dice.among(List.copyOf(model.volumes.keySet()));
  }

  /** Bytes to write: mostly random, but sometimes such that blocks are equal. */
  byte[] data() {
    byte[] data = dice.bytes(length());
    if (dice.percent(profile.sharing() ? 40 : 3)) {
      Arrays.fill(data, (byte) dice.between(0, 2));
    }
    return data;
  }

  Credentials caller() {
    return dice.percent(profile.userPercent()) ? dice.among(USERS) : Credentials.ROOT;
  }

  /** One of the wanted files, or any if there is none. The newest come up most often. */
  Node node(Predicate<Node> wanted) {
    List<Node> nodes = model.nodes.values().stream().filter(wanted).toList();
    if (nodes.isEmpty()) {
      nodes = List.copyOf(model.nodes.values());
    }
    return dice.percent(50)
        ? dice.among(nodes)
        : nodes.get(nodes.size() - dice.skewed(nodes.size()));
  }

  Node any() {
    return node(_ -> true);
  }

  Node regular() {
    if (wrong()) {
      return any();
    }
    return dice.percent(60)
        ? node(node -> node.isRegular() && node.sizeBytes > 0)
        : node(Node::isRegular);
  }

  /** Often the fullest, so that one directory grows large. */
  Node directory() {
    if (wrong()) {
      return any();
    }
    Node chosen = node(Node::isDirectory);
    if (dice.percent(profile.crowdPercent())) {
      for (Node node : model.nodes.values()) {
        chosen = node.entries.size() > chosen.entries.size() ? node : chosen;
      }
    }
    return chosen;
  }

  /** Like {@code choice}, but nearly always in the same volume as another file. */
  Node near(Node other, Predicate<Node> choice) {
    return wrong()
        ? any()
        : node(node -> node.handle.volumeId() == other.handle.volumeId() && choice.test(node));
  }

  /** A handle of a file that is gone, or else of one that never was. */
  Handle stale() {
    Set<Handle> present = model.handles();
    List<Handle> gone = everSeen.stream().filter(seen -> !present.contains(seen)).toList();
    if (!gone.isEmpty() && dice.percent(80)) {
      return dice.among(gone);
    }
    Handle live = any().handle;
    long inode = dice.percent(50) ? live.inode() : dice.anyLong() >> dice.between(0, 60);
    return new Handle(live.volumeId(), 0, inode, dice.anyLong());
  }

  /** A name that the directory has, with the given likelihood. */
  FileName name(Node directory, int existingPercent) {
    return nameAmong(directory.entries.keySet(), existingPercent);
  }

  /** One of some names, with the given likelihood; otherwise perhaps one in another case. */
  FileName nameAmong(Set<FileName> names, int existingPercent) {
    if (wrong()) {
      return Names.illegal(dice);
    }
    if (!names.isEmpty() && dice.percent(existingPercent)) {
      return dice.among(new ArrayList<>(names));
    }
    if (!names.isEmpty() && asWindows(25)) {
      return Names.inOtherCase(dice.among(new ArrayList<>(names)));
    }
    return Names.legal(dice, profile.longNamePercent());
  }

  /** A place in a file: near its data, near its end, or where its tree must grow a level. */
  long offset(Node file) {
    long offsetBytes =
        switch (dice.between(0, 9)) {
          case 0, 1 -> 0;
          case 2, 3, 4 -> file.sizeBytes;
          case 5, 6 -> dataNear(file);
          case 7 -> dice.upTo(file.sizeBytes);
          case 8 -> dice.skewed(profile.largestWriteBytes());
          default ->
              dice.percent(profile.sparsePercent()) && !file.isReserved()
                  ? farAway()
                  : dice.skewed(600);
        };
    return dice.percent(50) ? offsetBytes - offsetBytes % BLOCK_BYTES : offsetBytes;
  }

  long dataNear(Node file) {
    long from = dice.upTo(file.sizeBytes) >> dice.among(0, 0, dice.between(0, 50));
    return Math.min(file.data.nextNonZero(from), file.sizeBytes);
  }

  private long farAway() {
    int bits =
        Math.min(dice.between(18, 55), Long.numberOfTrailingZeros(FileService.MAX_FILE_BYTES));
    return (1L << bits) - dice.skewed(3 * BLOCK_BYTES) + dice.among(0, 1, BLOCK_BYTES);
  }

  int length() {
    return switch (dice.between(0, 3)) {
      case 0 -> dice.skewed(400);
      case 1 -> BLOCK_BYTES * dice.skewed(4);
      case 2 -> BLOCK_BYTES * dice.skewed(profile.largestWriteBytes() / BLOCK_BYTES);
      default -> dice.skewed(profile.largestWriteBytes());
    };
  }

  int mode() {
    return dice.percent(25)
        ? dice.between(0, 07777)
        : dice.among(0777, 0777, 01777, 02775, 0755, 0666, 0644, 06777);
  }
}
