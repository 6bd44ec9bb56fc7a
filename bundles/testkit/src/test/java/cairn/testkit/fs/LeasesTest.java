package cairn.testkit.fs;

import static cairn.api.lock.OpenRequest.SHARE_ALL;
import static cairn.testkit.fs.SharedBox.READ_WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.lock.ByteRange;
import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LeaseState;
import cairn.api.lock.LockException.Reason;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.Opened;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Leases, and what breaks them. */
class LeasesTest {
  private final SharedBox box = new SharedBox(2);
  private final Handle file = box.session.create(box.root, "f", new byte[] {1});

  LeasesTest() throws IOException {}

  @Test
  void aReadWithoutAnOpenWaitsForCachedWritesAndSeesThem() {
    OpenId holder = box.await(leasing(1, Caching.ALL, SHARE_ALL)).id();
    var into = ByteBuffer.allocate(1);

    var read = box.submit(null, new FileRequest.Read(file, 0, into));
    assertThat(box.waits(read)).isTrue();
    assertThat(breaks()).containsExactly("ALL to READ_HANDLE");

    box.await(write(holder, 42));
    box.await(box.locks.acknowledge(holder, Caching.READ_HANDLE));
    box.await(read);
    assertThat(into.get(0)).isEqualTo((byte) 42);
  }

  @Test
  void attributesWaitForCachedWritesUnlessTheyLeadUpToAnOpen() {
    box.await(leasing(1, Caching.ALL, SHARE_ALL));
    var lookup = new FileRequest.Lookup(box.root, FileName.of("f"), false);

    box.await(box.submit(new OpenId(file, LockService.NO_OPEN_YET), lookup));
    assertThat(breaks()).isEmpty();
    assertThat(box.waits(box.submit(null, lookup))).isTrue();
  }

  @Test
  void aWriteEndsTheReadCachesOfOthersWithoutWaiting() {
    OpenId writer = box.await(leasing(1, Caching.READ_HANDLE, SHARE_ALL)).id();
    box.await(leasing(2, Caching.READ, SHARE_ALL));

    box.await(write(writer, 2));
    assertThat(breaks()).containsExactly("READ to NONE");
    assertThat(box.waits(write(null, 3))).isFalse();
    assertThat(breaks()).containsExactly("READ to NONE", "READ_HANDLE to NONE");
  }

  @Test
  void aCachedHandleIsAskedForBeforeARemovalIsRefused() {
    OpenId holder = box.await(leasing(1, Caching.ALL, 0)).id();

    var removal = box.submit(null, new FileRequest.Remove(box.root, FileName.of("f"), false));
    assertThat(box.waits(removal)).isTrue();
    assertThat(breaks()).containsExactly("ALL to READ_WRITE");

    box.close(holder);
    box.await(removal);
  }

  @Test
  void aPosixLockSeesTheRangesThatAClientHadCached() {
    OpenId holder = box.await(leasing(1, Caching.ALL, SHARE_ALL)).id();
    List<ByteRange> range = List.of(new ByteRange(0, 1, true));

    var posix = box.locks.lock(box.bystander(file), range, false);
    box.await(box.locks.lock(holder, range, false));
    box.await(box.locks.acknowledge(holder, Caching.READ_HANDLE));

    assertThat(box.refusal(posix)).isEqualTo(Reason.CONFLICT);
  }

  @Test
  void theGuardianOfAFileIsNeitherRefusedNorHeldUp() {
    OpenId reader = box.await(leasing(1, Caching.ALL, OpenRequest.SHARE_READ)).id();
    box.await(box.locks.lock(reader, List.of(new ByteRange(0, 1, false)), false));

    var write = write(new OpenId(file, Caller.GUARDIAN.owner()), 2);
    assertThat(box.waits(write)).isFalse();
    assertThat(write).isCompleted();
    assertThat(breaks()).containsExactly("ALL to NONE");
  }

  @Test
  void renamingADirectoryWaitsForTheHandlesCachedBeneathIt() throws IOException {
    Handle above = box.directory(box.root, "d");
    box.directory(box.root, "other");
    box.rename(box.root, "f", above, "f");
    OpenId holder = box.await(leasing(1, Caching.READ_HANDLE, SHARE_ALL)).id();
    box.locks.setPath(holder, List.of(box.root, above));
    box.move();
    box.rename(box.root, "other", box.root, "another");
    assertThat(breaks()).isEmpty();

    var rename =
        box.submit(
            null, new FileRequest.Rename(box.root, FileName.of("d"), box.root, FileName.of("e")));
    assertThat(box.waits(rename)).isTrue();
    assertThat(breaks()).containsExactly("READ_HANDLE to READ");
    box.close(holder);
    box.await(rename);
  }

  @Test
  void aSilentClientLosesItsLease() {
    OpenId silent = box.await(leasing(1, Caching.ALL, SHARE_ALL)).id();
    var second = leasing(2, Caching.ALL, SHARE_ALL);

    box.scheduler.advance(Duration.ofSeconds(34));
    assertThat(second).isNotDone();
    assertThat(box.await(second).lease().held()).isEqualTo(Caching.READ_HANDLE);
    assertThat(box.locks.lease(silent).held()).isEqualTo(Caching.NONE);
    assertThat(box.refusal(box.locks.acknowledge(silent, Caching.NONE)))
        .isEqualTo(Reason.NOT_BREAKING);
  }

  @Test
  void whatIsDemandedDuringABreakFollowsIt() throws IOException {
    OpenId holder = box.await(leasing(1, Caching.ALL, SHARE_ALL)).id();
    assertThat(leasing(2, Caching.READ, SHARE_ALL).cancel(false)).isTrue();
    box.session.storage().listeners().replaced(file.volumeId());
    box.move();

    assertThat(box.refusal(box.locks.acknowledge(holder, Caching.ALL)))
        .isEqualTo(Reason.KEEPS_TOO_MUCH);
    box.await(box.locks.acknowledge(holder, Caching.READ_HANDLE));
    box.await(box.locks.acknowledge(holder, Caching.READ));

    assertThat(breaks())
        .containsExactly("ALL to READ_HANDLE", "READ_HANDLE to READ", "READ to NONE");
    assertThat(box.locks.lease(holder)).isEqualTo(new LeaseState(Caching.NONE, 2, false));
  }

  @Test
  void opensWithOneKeyShareALeaseThatOnlyGrows() {
    box.await(leasing(1, Caching.READ, SHARE_ALL));
    assertThat(box.await(leasing(1, Caching.ALL, SHARE_ALL)).lease().held()).isEqualTo(Caching.ALL);
    assertThat(box.await(leasing(1, Caching.READ, SHARE_ALL)).lease().held())
        .isEqualTo(Caching.ALL);
    assertThat(breaks()).isEmpty();
  }

  private List<String> breaks() {
    return box.breaks.stream().map(notice -> notice.from() + " to " + notice.to()).toList();
  }

  private CompletableFuture<Opened> leasing(long client, Caching wanted, int sharing) {
    var key = new LeaseRequest.Key(new UUID(0, client), new UUID(0, 0));
    return box.locks.open(
        SharedBox.request(file, READ_WRITE, sharing, new LeaseRequest(key, wanted, 0)));
  }

  private CompletableFuture<?> write(@Nullable OpenId open, int value) {
    return box.submit(
        open, new FileRequest.Write(file, 0, ByteBuffer.wrap(new byte[] {(byte) value}), false));
  }
}
