package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.CROSS_DEVICE;
import static cairn.api.fs.FileError.FILE_TOO_LARGE;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.IS_DIRECTORY;
import static cairn.api.fs.FileService.MAX_FILE_BYTES;
import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/** The requests that change a file's bytes. */
final class DataOperations {
  private DataOperations() {}

  static void addTo(Workload workload) {
    workload.add(30, unlessTooMuch(DataOperations::write));
    workload.add(3, DataOperations::commit);
    workload.add(2, unlessTooMuch(DataOperations::compareAndWrite));
    workload.add(2, unlessTooMuch(DataOperations::allocate));
    workload.add(3, unlessTooMuch(DataOperations::cloneRange));
    workload.add(4, DataOperations::punch);
    workload.add(4, DataOperations::truncate);
  }

  static Workload.Source unlessTooMuch(Workload.Source source) {
    return pick -> {
      if (pick.model.storedBytes() <= pick.profile.mostBytes()) {
        return source.draw(pick);
      }
      Node file = pick.node(node -> node.isRegular() && node.data.storedBytes() > 0);
      return truncate(Credentials.ROOT, file, pick.dice.upTo(file.data.storedBytes() / 2));
    };
  }

  static <R> Operation<R> onRegular(Operation<R> operation, Node file) {
    return operation
        .refusedIf(file.isDirectory(), IS_DIRECTORY)
        .refusedIf(!file.isDirectory() && !file.isRegular(), INVALID);
  }

  /** What all of these have in common: the caller's right, and the loss of set-id bits. */
  private static <R> Operation<R> change(
      Credentials who, Node file, FileRequest<R> request, Consumer<Node> effect) {
    int mode = Permissions.modeAfterWrite(who, file);
    return onRegular(Operation.request(who, request), file)
        .refusedIf(!Permissions.mayWrite(who, file), ACCESS_DENIED)
        .changes(
            model -> {
              model.own(file).mode = mode;
              effect.accept(model.own(file));
            });
  }

  private static Operation<?> write(Picker pick) {
    Node file = pick.regular();
    Credentials who = pick.caller();
    byte[] data = pick.data();
    long offsetBytes = pick.offset(file);
    boolean stable = !pick.dice.percent(pick.profile.unstablePercent());
    boolean alone = pick.dice.percent(40) || Permissions.modeAfterWrite(who, file) != file.mode;
    return write(who, file, offsetBytes, data, stable)
        .claims(
            alone ? Claim.whole(file, true) : Claim.bytes(file, offsetBytes, data.length, true));
  }

  /** A write that lies within a file's size: mostly over data, and sometimes into a hole. */
  static Operation<?> overwrite(Picker pick, Node file) {
    byte[] data = pick.dice.bytes(Math.clamp(file.sizeBytes, 1, pick.length()));
    long wanted = pick.dice.percent(75) ? pick.dataNear(file) : pick.dice.upTo(file.sizeBytes);
    wanted += pick.dice.percent(40) ? pick.dice.skewed(3 * SparseData.PAGE_BYTES) : 0;
    long offsetBytes = Math.clamp(file.sizeBytes - data.length, 0, wanted);
    boolean stable = !pick.dice.percent(pick.profile.unstablePercent());
    return write(Credentials.ROOT, file, offsetBytes, data, stable)
        .claims(Claim.bytes(file, offsetBytes, data.length, true));
  }

  /** The caller adds a claim on the bytes. */
  static Operation<Reply.Written> write(
      Credentials who, Node file, long offsetBytes, byte[] data, boolean stable) {
    ByteBuffer buffer = ByteBuffer.allocate(data.length + 3).put(3, data).position(3);
    var request = new FileRequest.Write(file.handle, offsetBytes, buffer, stable);
    var operation =
        change(who, file, request, node -> node.write(offsetBytes, data))
            .claims(Claim.identity(file))
            .refusedIf(offsetBytes + data.length > MAX_FILE_BYTES, FILE_TOO_LARGE)
            .needs(Room.toWrite(file, offsetBytes, data.length))
            .expects(reply -> same("the length written", (long) data.length, reply.lengthBytes()))
            .expects(_ -> same("what remains of the buffer", data.length, buffer.remaining()))
            // The buffer is the client's again, so the filer must have taken its own copy.
            .expects(_ -> Arrays.fill(buffer.array(), (byte) 0xee))
            .reports(reply -> reply.file().after());
    operation.hasSpace = file.isReserved() && offsetBytes + data.length <= file.sizeBytes;
    return stable ? operation : operation.unstable(file);
  }

  private static Operation<?> commit(Picker pick) {
    Node file = pick.regular();
    int earlier = pick.history.size();
    return onRegular(Operation.request(pick.caller(), new FileRequest.Commit(file.handle)), file)
        .claims(Claim.identity(file))
        .promises(history -> history.committed(file.handle, earlier));
  }

  private static Operation<?> compareAndWrite(Picker pick) {
    Node file = pick.regular();
    if (file.sizeBytes == 0) {
      return write(pick);
    }
    Credentials who = pick.caller();
    byte[] data = pick.dice.bytes(Math.clamp(file.sizeBytes, 1, pick.length()));
    long offsetBytes = Math.clamp(file.sizeBytes - data.length, 0, pick.offset(file));
    byte[] expected = file.data.read(offsetBytes, data.length);
    int difference = pick.dice.percent(30) ? pick.dice.between(0, data.length - 1) : -1;
    var request =
        new FileRequest.CompareAndWrite(
            file.handle, offsetBytes, ByteBuffer.wrap(expected), ByteBuffer.wrap(data.clone()));
    var operation =
        change(who, file, request, node -> node.write(offsetBytes, data))
            .claims(Claim.whole(file, true))
            .refusedIf(!Permissions.mayRead(who, file), ACCESS_DENIED)
            .needs(Room.toWrite(file, offsetBytes, data.length))
            .expects(reply -> same("the first difference", difference, reply.firstDifference()))
            .reports(reply -> reply.file().after());
    if (difference >= 0) {
      expected[difference] ^= 1;
      operation.effect = null;
    }
    return operation;
  }

  private static Operation<?> allocate(Picker pick) {
    Node file = pick.regular();
    long offsetBytes = pick.offset(file);
    int lengthBytes = Math.min(pick.length(), 64 * 1024);
    long endBytes = offsetBytes + lengthBytes;
    var request = new FileRequest.Allocate(file.handle, offsetBytes, lengthBytes);
    return change(
            pick.caller(), file, request, node -> node.resize(Math.max(node.sizeBytes, endBytes)))
        .claims(Claim.whole(file, true))
        .refusedIf(endBytes > MAX_FILE_BYTES, FILE_TOO_LARGE)
        .needs(Room.toWrite(file, offsetBytes, lengthBytes))
        .expects(reply -> same("the length allocated", (long) lengthBytes, reply.lengthBytes()))
        .reports(reply -> reply.file().after());
  }

  private static Operation<?> cloneRange(Picker pick) {
    Node source = pick.regular();
    Node file = pick.near(source, node -> node.isRegular() && node != source);
    if (source.sizeBytes == 0 || file == source) {
      return write(pick);
    }
    Credentials who = pick.caller();
    int lengthBytes = (int) Math.min(pick.length(), source.sizeBytes);
    long fromBytes = Math.min(pick.offset(source), source.sizeBytes - lengthBytes);
    // Whole blocks would be shared, which the clients of some seeds never cause.
    long toBytes = pick.offset(file) | (pick.profile.sharing() ? 0 : 1);
    byte[] data = source.data.read(fromBytes, lengthBytes);
    var request =
        new FileRequest.CloneRange(file.handle, toBytes, source.handle, fromBytes, lengthBytes);
    return onRegular(change(who, file, request, node -> node.write(toBytes, data)), source)
        .claims(Claim.whole(file, true), Claim.whole(source, false))
        .refusedIf(source.handle.volumeId() != file.handle.volumeId(), CROSS_DEVICE)
        .refusedIf(!Permissions.mayRead(who, source), ACCESS_DENIED)
        .refusedIf(toBytes + lengthBytes > MAX_FILE_BYTES, FILE_TOO_LARGE)
        .needs(Room.toWrite(file, toBytes, lengthBytes))
        .expects(reply -> same("the length copied", (long) lengthBytes, reply.lengthBytes()))
        .reports(reply -> reply.file().after());
  }

  private static Operation<?> punch(Picker pick) {
    Node file = pick.regular();
    if (file.sizeBytes == 0) {
      return write(pick);
    }
    long offsetBytes = Math.min(pick.offset(file), file.sizeBytes - 1);
    long lengthBytes =
        Math.min(
            pick.dice.percent(25) ? 1 + pick.dice.upTo(file.sizeBytes) : pick.length(),
            MAX_FILE_BYTES - offsetBytes);
    Consumer<Node> effect =
        node -> {
          node.data.zero(offsetBytes, offsetBytes + lengthBytes);
          node.contentsChanged();
        };
    var request = new FileRequest.Punch(file.handle, offsetBytes, lengthBytes);
    // Zeroing part of a block that something else keeps takes a new block, and frees none.
    Volume volume = pick.model.volumeOf(file);
    boolean kept = !volume.snapshots.isEmpty() || volume.parentId != 0 || pick.profile.sharing();
    long endBytes = Math.min(offsetBytes + lengthBytes, file.sizeBytes);
    boolean freesBlock =
        Math.ceilDiv(offsetBytes, SparseData.PAGE_BYTES) < endBytes / SparseData.PAGE_BYTES;
    return change(pick.caller(), file, request, effect)
        .claims(Claim.whole(file, true))
        .needs(kept && !freesBlock ? 0 : -1)
        .reports(Reply.Change::after);
  }

  private static Operation<?> truncate(Picker pick) {
    Node file = pick.regular();
    return truncate(pick.caller(), file, pick.offset(file));
  }

  static Operation<?> truncate(Credentials who, Node file, long sizeBytes) {
    var request =
        new FileRequest.SetAttributes(file.handle, NewAttributes.NONE.withSize(sizeBytes), null);
    return change(who, file, request, node -> node.resize(sizeBytes))
        .claims(Claim.whole(file, true))
        .refusedIf(sizeBytes > MAX_FILE_BYTES, FILE_TOO_LARGE)
        .needs(sizeBytes < file.sizeBytes ? -1 : Room.toWrite(file, sizeBytes, 0))
        .expects(reply -> same("the size before", file.sizeBytes, reply.before().sizeBytes()))
        .expects(reply -> require(reply.after().change() > reply.before().change(), "no change"))
        .reports(Reply.Change::after);
  }
}
