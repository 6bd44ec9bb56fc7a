package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.CROSS_DEVICE;
import static cairn.api.fs.FileError.EXISTS;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.api.sharing.BlockSharing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The operations that make files share blocks. */
final class SharingOperations {
  private SharingOperations() {}

  static void addTo(Workload workload) {
    workload.add(4, DataOperations.unlessTooMuch(SharingOperations::cloneLive));
    workload.add(1.5, SharingOperations::deduplicate);
    if (workload.profile.snapshots()) {
      workload.add(
          2,
          DataOperations.unlessTooMuch(SnapshotOperations.onOne(SharingOperations::cloneFrozen)));
    }
  }

  private static Operation<?> cloneLive(Picker pick) {
    Node source = pick.regular();
    return cloneFile(pick, source, source.handle).claims(Claim.whole(source, false));
  }

  private static Operation<?> cloneFrozen(Picker pick, SnapshotOperations.Chosen snapshot) {
    Node source = SnapshotReads.regularIn(pick, snapshot);
    return cloneFile(pick, source, snapshot.frozen().handle(source.handle))
        .claims(snapshot.claim(false));
  }

  private static Operation<?> cloneFile(Picker pick, Node source, Handle from) {
    Node directory = pick.near(source, Node::isDirectory);
    boolean crowded = pick.model.nodes.size() >= pick.profile.mostFiles();
    FileName name = pick.name(directory, crowded ? 100 : 50);
    Credentials who = pick.caller();
    Node old = pick.model.child(directory, name);
    boolean reuse = pick.dice.percent(90);
    var request =
        new FileRequest.CloneFile(directory.handle, name, from, reuse, NewAttributes.NONE);
    Operation<Reply.Linked> operation =
        old == null
            ? NameOperations.adding(who, request, directory, name)
            : Operation.request(who, request)
                .claims(Claim.identity(directory), Claim.name(directory, name, false))
                .claims(Claim.whole(old, true))
                .refusedIf(!reuse || !old.isRegular(), EXISTS)
                .refusedIf(!Permissions.has(who, directory, Right.EXECUTE), ACCESS_DENIED)
                .refusedIf(!Permissions.mayWrite(who, old), ACCESS_DENIED);
    Node contents = source.copy();
    Handle unknown = Model.unknownHandle(pick.dice.anyLong());
    return DataOperations.onRegular(operation, source)
        .claims(Claim.volume(from.volumeId(), false))
        .refusedIf(from.volumeId() != directory.handle.volumeId(), CROSS_DEVICE)
        .refusedIf(!Permissions.mayRead(who, source), ACCESS_DENIED)
        .needs(old != null && old.isReserved() ? Room.toReserve(source.sizeBytes) : 0)
        .changesByReply(
            (model, reply) -> {
              Node parent = model.own(directory);
              Node file = model.child(parent, name);
              if (file == null) {
                Handle handle = reply == null ? unknown : reply.file().handle();
                file =
                    CreateOperations.newNode(handle, who, parent, new NewFile.Regular(reuse), 0644);
                model.link(parent, name, file);
              }
              file.mode = Permissions.modeAfterWrite(who, file);
              file.resize(0);
              file.data.copyFrom(contents.data);
              file.sizeBytes = contents.sizeBytes;
            })
        .reports(Reply.Linked::file);
  }

  /**
   * Offers blocks with equal checksums, and some without, while clients write. Nothing that the
   * model knows may change.
   */
  private static Operation<?> deduplicate(Picker pick) {
    String name = pick.volumeName();
    long volumeId = pick.model.volume(name).id();
    Dice dice = new Dice(pick.dice.anyLong());
    return Operation.command(
            "sis start " + name,
            filer -> {
              if (dice.percent(50)) {
                filer.aggregates().sync();
              }
              List<BlockSharing.Pair> pairs = dice.shuffled(pairs(filer.sharing(), volumeId, dice));
              filer.await(filer.afterTasks(dice.skewed(30) - 1));
              int count = Math.min(pairs.size(), BlockSharing.MAX_PAIRS);
              filer.sharing().share(volumeId, pairs.subList(0, count));
            })
        .tells(watch -> watch.deduplicates(pick.model, volumeId))
        .in(volumeId)
        .needs(0);
  }

  private static List<BlockSharing.Pair> pairs(BlockSharing sharing, long volumeId, Dice dice) {
    Map<Integer, BlockSharing.Block> byChecksum = new HashMap<>();
    List<BlockSharing.Pair> pairs = new ArrayList<>();
    BlockSharing.Place next = new BlockSharing.Place(0, 0);
    while (next != null) {
      BlockSharing.Batch batch = sharing.scan(volumeId, next);
      for (BlockSharing.Block block : batch.blocks()) {
        BlockSharing.Block original = byChecksum.putIfAbsent(block.checksum(), block);
        if (original != null) {
          pairs.add(new BlockSharing.Pair(block, original));
        }
        if (dice.percent(5)) {
          pairs.add(new BlockSharing.Pair(block, dice.among(batch.blocks())));
        }
      }
      next = batch.next();
    }
    return pairs;
  }
}
