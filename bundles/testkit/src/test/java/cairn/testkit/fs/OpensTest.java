package cairn.testkit.fs;

import static cairn.api.lock.OpenRequest.SHARE_ALL;
import static cairn.api.lock.OpenRequest.SHARE_READ;
import static cairn.testkit.fs.SharedBox.READ_WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.api.lock.ByteRange;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockException.Reason;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.OpenRequest.Option;
import cairn.api.lock.Opened;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Share modes, byte ranges and delete-on-close, against callers with and without opens. */
class OpensTest {
  private final SharedBox box = new SharedBox(1);
  private final Handle file = box.session.create(box.root, "f", new byte[100]);
  private final Reply.Step name = new Reply.Step(box.root, FileName.of("f"));

  OpensTest() throws IOException {}

  @Test
  void aShareModeBindsOpensAndCallersWithoutOne() {
    OpenId open = box.open(file, READ_WRITE, SHARE_READ);

    assertThat(box.refusal(opening(AccessMask.WRITE_DATA, SHARE_ALL)))
        .isEqualTo(Reason.SHARING_VIOLATION);
    assertThat(box.refusal(opening(AccessMask.READ_DATA, SHARE_READ)))
        .isEqualTo(Reason.SHARING_VIOLATION);
    assertThat(opening(AccessMask.READ_ATTRIBUTES, 0)).isCompleted();
    assertThat(
            List.of(
                write(null, 0),
                box.submit(null, new FileRequest.Remove(box.root, name.name(), false)),
                box.submit(
                    null,
                    new FileRequest.Rename(box.root, name.name(), box.root, FileName.of("g")))))
        .allSatisfy(one -> assertThat(box.refusal(one)).isEqualTo(FileError.SHARING_VIOLATION));
    box.await(read(null, 0));
    box.await(write(open, 0));

    box.close(open);
    box.await(write(null, 0));
  }

  @Test
  void aWindowsRangeBindsAllReadsAndWrites() {
    OpenId open = box.open(file, READ_WRITE, SHARE_ALL);
    box.await(lock(open, 10, 10, true));
    box.await(lock(open, 30, 10, false));

    assertThat(box.refusal(read(null, 19))).isEqualTo(FileError.LOCKED);
    assertThat(box.refusal(write(null, 10))).isEqualTo(FileError.LOCKED);
    assertThat(box.refusal(write(open, 30))).isEqualTo(FileError.LOCKED);
    box.await(write(open, 10));
    box.await(write(null, 20));
    box.await(read(null, 30));
  }

  @Test
  void aPosixRangeConflictsWithWindowsOnesAndIsAdvisoryWithoutAnOpen() {
    OpenId windows = box.open(file, READ_WRITE, SHARE_ALL);
    OpenId posix = box.bystander(file);
    box.await(lock(posix, 0, 10, true));
    box.await(lock(windows, 50, 10, true));

    assertThat(box.refusal(lock(windows, 9, 1, false))).isEqualTo(Reason.CONFLICT);
    assertThat(box.refusal(lock(posix, 59, 5, false))).isEqualTo(Reason.CONFLICT);
    assertThat(box.refusal(write(windows, 0))).isEqualTo(FileError.LOCKED);
    box.await(write(null, 0));
  }

  @Test
  void aPosixOpenCannotCutOrReplaceWhatWindowsHasLocked() {
    OpenId windows = box.open(file, READ_WRITE, SHARE_ALL);
    OpenId posix = box.bystander(file);
    box.await(write(windows, 55));
    box.await(lock(windows, 50, 10, true));
    var cut = new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(0), null);
    var replace = new FileRequest.CloneContents(file, box.file(box.root, "other"));

    assertThat(box.refusal(box.submit(posix, cut))).isEqualTo(FileError.LOCKED);
    assertThat(box.refusal(box.submit(posix, replace))).isEqualTo(FileError.LOCKED);
  }

  @Test
  void posixRangesAgreeWithAModelOfEachByte() {
    var random = new SplittableRandom(7);
    List<OpenId> opens = List.of(box.bystander(file), box.bystander(file));
    int[][] model = new int[2][40];
    for (int step = 0; step < 3000; step++) {
      int who = random.nextInt(2);
      int from = random.nextInt(30);
      int to = from + 1 + random.nextInt(10);
      int kind = random.nextInt(3);
      boolean free =
          Arrays.stream(model[1 - who], from, to)
              .allMatch(theirs -> kind == 0 || theirs == 0 || theirs + kind == 2);
      CompletableFuture<Void> done =
          kind == 0
              ? box.locks.unlock(opens.get(who), from, to - from)
              : lock(opens.get(who), from, to - from, kind == 2);
      assertThat(done.isCompletedExceptionally()).isEqualTo(!free);
      if (free) {
        Arrays.fill(model[who], from, to, kind);
      }
      int[] actual = new int[40];
      List<ByteRange> held = box.locks.ranges(opens.get(who));
      for (ByteRange range : held) {
        Arrays.fill(
            actual,
            (int) range.offsetBytes(),
            (int) range.lastByte() + 1,
            range.exclusive() ? 2 : 1);
      }
      assertThat(actual).isEqualTo(model[who]);
      assertThat(
              IntStream.range(0, 40)
                  .filter(at -> actual[at] != 0 && (at == 0 || actual[at - 1] != actual[at])))
          .hasSameSizeAs(held);
    }
  }

  @Test
  void waitersAreServedInTurnUnlessCancelledOrClosed() {
    List<OpenId> opens =
        Stream.generate(() -> box.open(file, READ_WRITE, SHARE_ALL)).limit(5).toList();
    List<CompletableFuture<Void>> asked =
        opens.stream()
            .map(open -> box.locks.lock(open, List.of(new ByteRange(0, 1, true)), true))
            .toList();

    assertThat(asked.get(1).cancel(false)).isTrue();
    box.close(opens.get(2));
    box.close(opens.get(0));

    assertThat(box.refusal(asked.get(2))).isEqualTo(Reason.CLOSED);
    assertThat(asked.get(3)).isCompleted();
    assertThat(asked.get(3).cancel(false)).isFalse();
    assertThat(asked.get(4)).isNotDone();
    assertThat(box.locks.ranges(opens.get(1))).isEmpty();
  }

  @Test
  void aGracePeriodLetsPosixRangesGoFirst() {
    var end = new CompletableFuture<Void>();
    box.locks.beginGrace(end);
    var windows = lock(box.open(file, READ_WRITE, SHARE_ALL), 0, 1, true);
    assertThat(box.waits(windows)).isTrue();
    box.await(lock(box.bystander(file), 0, 1, true));
    assertThat(box.locks.isInGrace()).isTrue();
    end.complete(null);
    assertThat(box.refusal(windows)).isEqualTo(Reason.CONFLICT);
    assertThat(box.locks.isInGrace()).isFalse();
  }

  @Test
  void aReopenIsHeldToOtherOpensButNotToItself() {
    OpenId first = box.open(file, READ_WRITE, 0);
    box.await(box.locks.reopen(first, AccessMask.READ_DATA, OpenRequest.SHARE_READ));
    OpenId second = box.open(file, AccessMask.READ_DATA, SHARE_ALL);

    assertThat(box.refusal(box.locks.reopen(second, READ_WRITE, SHARE_ALL)))
        .isEqualTo(Reason.SHARING_VIOLATION);
    assertThat(box.refusal(box.locks.reopen(first, READ_WRITE, 0)))
        .isEqualTo(Reason.SHARING_VIOLATION);
    box.await(box.locks.reopen(first, READ_WRITE, OpenRequest.SHARE_READ));
  }

  @Test
  void rangesAndWaitersHaveLimitsThatAreGivenBack() {
    OpenId holder = box.open(file, READ_WRITE, SHARE_ALL);
    var many = IntStream.range(0, 16_384).mapToObj(at -> new ByteRange(at, 1, false)).toList();
    box.await(box.locks.lock(holder, many, false));
    assertThat(box.refusal(lock(holder, 1 << 20, 1, false))).isEqualTo(Reason.LIMIT);

    OpenId waiter = box.open(file, READ_WRITE, SHARE_ALL);
    Supplier<CompletableFuture<Void>> waiting =
        () -> box.locks.lock(waiter, List.of(new ByteRange(0, 1, true)), true);
    List<CompletableFuture<Void>> queue = Stream.generate(waiting).limit(256).toList();
    assertThat(box.refusal(waiting.get())).isEqualTo(Reason.LIMIT);
    queue.getFirst().cancel(false);
    assertThat(waiting.get()).isNotDone();
  }

  @Test
  void aMarkedFileGoesAtTheLastCloseOfItAndItsStreams() {
    Handle streams = box.session.ask(new FileRequest.Streams(file, true)).handle();
    var ofStream =
        new OpenRequest(
            box.file(streams, "s"),
            file,
            SharedBox.HOLDER,
            READ_WRITE,
            SHARE_ALL,
            Set.of(),
            LeaseRequest.NONE);
    OpenId stream = box.await(box.locks.open(ofStream)).id();
    box.await(
        box.locks.close(
            box.open(file, AccessMask.DELETE, SHARE_ALL, Option.DELETE_ON_CLOSE), name));

    assertThat(box.refusal(opening(0, SHARE_ALL))).isEqualTo(Reason.DELETE_PENDING);
    assertThat(box.refusal(box.locks.open(ofStream))).isEqualTo(Reason.DELETE_PENDING);
    assertThat(exists("f")).isTrue();

    box.close(stream);
    assertThat(exists("f")).isFalse();
    assertThat(box.locks.concerns(file.volumeId())).isFalse();
  }

  @Test
  void anOpenThatIsAbandonedDeletesNothing() {
    OpenId open = box.open(file, AccessMask.DELETE, SHARE_ALL, Option.DELETE_ON_CLOSE);
    box.await(box.locks.abandon(open));
    assertThat(box.locks.isOpen(open)).isFalse();
    assertThat(exists("f")).isTrue();
  }

  @Test
  void aMarkCanBeTakenAway() {
    OpenId open = marked();
    box.await(box.locks.setDeletePending(open, null));
    box.close(open);
    assertThat(exists("f")).isTrue();
  }

  @Test
  void aMarkFollowsARenameAndSparesTheFileThatTakesTheName() {
    OpenId open = marked();
    box.rename(box.root, "f", box.root, "g");
    box.file(box.root, "f");
    box.close(open);
    assertThat(List.of(exists("f"), exists("g"))).containsExactly(true, false);
  }

  @Test
  void eachNameThatIsMarkedGoes() {
    box.link(box.root, "g", file);
    box.link(box.root, "keep", file);
    OpenId second = box.open(file, AccessMask.DELETE, SHARE_ALL, Option.DELETE_ON_CLOSE);
    box.close(marked());
    box.await(box.locks.close(second, new Reply.Step(box.root, FileName.of("g"))));
    assertThat(List.of(exists("f"), exists("g"), exists("keep")))
        .containsExactly(false, false, true);
  }

  @Test
  void aMarkNeverTakesAnotherLink() {
    box.link(box.root, "keep", file);
    OpenId open = marked();
    box.rename(box.root, "f", box.root, "g");
    box.session.remove(box.root, "g");
    box.close(open);
    assertThat(exists("keep")).isTrue();
  }

  @Test
  void opensRangesAndMarksSurviveAMove() throws IOException {
    OpenId open = marked();
    box.await(lock(open, 10, 10, true));

    box.move();

    assertThat(box.refusal(read(null, 10))).isEqualTo(FileError.LOCKED);
    box.await(write(open, 10));
    box.close(open);
    assertThat(exists("f")).isFalse();
  }

  @Test
  void destroyingTheVolumeEndsItsOpensAndWaits() {
    OpenId holder = box.open(file, READ_WRITE, SHARE_ALL);
    box.await(lock(holder, 0, 1, true));
    var waiting = box.locks.lock(box.bystander(file), List.of(new ByteRange(0, 1, true)), true);

    box.session.storage().volumes().setOnline("vol0", false);
    box.session.storage().volumes().destroy("vol0");

    assertThat(box.refusal(waiting)).isEqualTo(Reason.CLOSED);
    assertThat(box.locks.isOpen(holder)).isFalse();
  }

  private OpenId marked() {
    OpenId open = box.open(file, READ_WRITE | AccessMask.DELETE, SHARE_ALL);
    box.await(box.locks.setDeletePending(open, name));
    return open;
  }

  private boolean exists(String entry) {
    var found = box.submit(null, new FileRequest.Lookup(box.root, FileName.of(entry), false));
    return box.await(found.handle((_, failure) -> failure == null));
  }

  private CompletableFuture<Opened> opening(int access, int sharing) {
    return box.locks.open(SharedBox.request(file, access, sharing, LeaseRequest.NONE));
  }

  private CompletableFuture<Void> lock(OpenId open, long offset, long length, boolean exclusive) {
    return box.locks.lock(open, List.of(new ByteRange(offset, length, exclusive)), false);
  }

  private CompletableFuture<?> read(@Nullable OpenId open, long offset) {
    return box.submit(open, new FileRequest.Read(file, offset, ByteBuffer.allocate(1)));
  }

  private CompletableFuture<?> write(@Nullable OpenId open, long offset) {
    return box.submit(open, new FileRequest.Write(file, offset, ByteBuffer.allocate(1), false));
  }
}
