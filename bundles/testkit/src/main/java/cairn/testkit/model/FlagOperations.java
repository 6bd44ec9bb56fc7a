package cairn.testkit.model;

import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.IS_DIRECTORY;
import static cairn.api.fs.FileError.NOT_OWNER;
import static cairn.api.fs.FileError.NO_SPACE;

import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
import cairn.api.storage.FileGuard;
import java.util.EnumSet;
import java.util.Set;

/** What makes a file a LUN: its flags, its reserved space and its guard. */
final class FlagOperations {
  /** Larger files are reserved only if they are larger than any simulated aggregate. */
  private static final long MOST_RESERVED_BYTES = 1 << 20;

  private static final long IMPOSSIBLE_BYTES = 1L << 32;

  private FlagOperations() {}

  static void addTo(Workload workload) {
    workload.add(3, FlagOperations::toggle);
    workload.add(1, FlagOperations::guard);
    workload.add(8, DataOperations.unlessTooMuch(FlagOperations::overwriteReserved));
    workload.add(2, DataOperations.unlessTooMuch(FlagOperations::writeAsGuardian));
    workload.add(0.3, FlagOperations::outgrow);
  }

  static Operation<Reply.Change> set(
      Credentials who, Node node, Set<FileFlag> set, Set<FileFlag> clear) {
    Set<FileFlag> after = EnumSet.noneOf(FileFlag.class);
    after.addAll(node.flags);
    after.removeAll(clear);
    after.addAll(set);
    boolean changes = !after.equals(node.flags);
    boolean reserves = after.contains(FileFlag.RESERVED) && !node.isReserved();
    var operation =
        Operation.request(who, new FileRequest.SetFlags(node.handle, set, clear))
            .claims(Claim.whole(node, true))
            .refusedIf(!Permissions.isRoot(who), NOT_OWNER)
            .refusedIf(changes && !node.isRegular() && !node.isDirectory(), INVALID)
            .refusedIf(
                node.isDirectory() && !Set.of(FileFlag.WRITE_IN_PLACE).containsAll(after),
                IS_DIRECTORY)
            .refusedIf(reserves && node.sizeBytes >= IMPOSSIBLE_BYTES, NO_SPACE)
            .needs(reserves ? Room.toReserve(node.sizeBytes) : 0)
            .reports(Reply.Change::after);
    return changes
        ? operation.changes(
            model -> {
              model.own(node).flags = Set.copyOf(after);
              model.own(node).attributesChanged();
            })
        : operation;
  }

  private static Operation<?> toggle(Picker pick) {
    Node file = pick.regular();
    boolean reservable =
        file.sizeBytes <= MOST_RESERVED_BYTES || file.sizeBytes >= IMPOSSIBLE_BYTES;
    boolean reserves = pick.dice.percent(70) && (reservable || file.isReserved());
    Set<FileFlag> flag = Set.of(reserves ? FileFlag.RESERVED : FileFlag.LUN);
    return file.flags.containsAll(flag) && pick.dice.percent(50)
        ? set(pick.caller(), file, Set.of(), flag)
        : set(pick.caller(), file, flag, Set.of());
  }

  private static Operation<?> overwriteReserved(Picker pick) {
    Node file = pick.node(node -> node.isReserved() && node.sizeBytes > 0);
    return file.isReserved() ? DataOperations.overwrite(pick, file) : toggle(pick);
  }

  private static Operation<?> outgrow(Picker pick) {
    Node file = pick.node(Node::isReserved);
    return file.isReserved()
        ? DataOperations.truncate(Credentials.ROOT, file, IMPOSSIBLE_BYTES)
            .refusedIf(true, NO_SPACE)
        : toggle(pick);
  }

  private static Operation<?> guard(Picker pick) {
    Node file = pick.node(pick.dice.percent(50) ? pick.model::isGuarded : Node::isRegular);
    if (!file.isRegular()) {
      return toggle(pick);
    }
    String value = pick.model.isGuarded(file) ? null : "a mapped LUN";
    String volume = pick.model.nameOf(pick.model.volumeOf(file));
    return VolumeOperations.setting(pick.model, volume, FileGuard.key(file.handle), value)
        .claims(Claim.whole(file, true));
  }

  private static Operation<?> writeAsGuardian(Picker pick) {
    Node file = pick.node(pick.model::isGuarded);
    byte[] data = pick.data();
    return DataOperations.write(Credentials.ROOT, file, pick.offset(file), data, true)
        .claims(Claim.whole(file, true))
        .by(Caller.GUARDIAN);
  }
}
