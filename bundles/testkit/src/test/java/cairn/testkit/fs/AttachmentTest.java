package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Acl;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Principal;
import cairn.api.raid.RaidLevel;
import cairn.api.storage.Quotas;
import java.io.IOException;
import java.util.Collections;
import org.junit.jupiter.api.Test;

/** A file with the most named streams and the longest ACL, which random runs do not reach. */
class AttachmentTest {
  private static final int BLOCK_BYTES = 4096;

  private final Box box = new Box(1, RaidLevel.RAID4, 3, 16 << 20);
  private final Handle file = box.session.create(box.root(), "file", new byte[0]);
  private final Handle streams = box.session.ask(new FileRequest.Streams(file, true)).handle();

  AttachmentTest() throws IOException {
    for (int stream = 0; stream < FileService.MAX_STREAMS; stream++) {
      box.session.create(streams, "s".repeat(250) + stream, box.bytes(BLOCK_BYTES));
    }
    var sid = Principal.foreign("S".repeat(Principal.MAX_SID_CHARACTERS));
    var entry = new Acl.Entry(Acl.Type.ALLOW, 0, 1, sid);
    set(NewAttributes.NONE.withAcl(new Acl(0, Collections.nCopies(Acl.MAX_ENTRIES, entry))));
  }

  @Test
  void oneMoreStreamIsRefused() {
    assertThatThrownBy(() -> box.session.create(streams, "more", new byte[0]))
        .hasMessageContaining("at most 128 named streams");
  }

  @Test
  void itsStreamsCountForItsNewOwner() throws IOException {
    var user = new Quotas.Target(Quotas.Kind.USER, Quotas.WHOLE_VOLUME, 7);
    NewAttributes owner = NewAttributes.NONE.withOwner(7, 7);
    box.storage().quotas().set(box.volumeId(), user, new Quotas.Amount(10 * BLOCK_BYTES, 0));
    assertThatThrownBy(() -> set(owner)).hasMessageContaining("QUOTA_EXCEEDED");
    box.storage().quotas().set(box.volumeId(), user, new Quotas.Amount(1 << 20, 0));
    set(owner);
    Quotas.Amount used = box.storage().quotas().report(box.volumeId()).getFirst().used();
    assertThat(used.files()).isEqualTo(2 + FileService.MAX_STREAMS);
    assertThat(used.bytes()).isGreaterThan((long) FileService.MAX_STREAMS * BLOCK_BYTES);
    box.check();
  }

  @Test
  void itCanBeRemovedFromAFullAggregate() throws IOException {
    Handle ballast = box.session.create(box.root(), "ballast", new byte[0]);
    long[] sizeBytes = {0};
    for (int lengthBytes : new int[] {64 * BLOCK_BYTES, BLOCK_BYTES}) {
      assertThatThrownBy(
              () -> {
                for (; ; sizeBytes[0] += lengthBytes) {
                  box.session.write(ballast, sizeBytes[0], new byte[lengthBytes], true);
                }
              })
          .hasMessageContaining("is full");
    }
    box.session.remove(box.root(), "file");
    box.check();
    box.settle();
    assertThat(box.volume().files()).isEqualTo(2);
    box.check();
  }

  private void set(NewAttributes values) {
    box.session.ask(new FileRequest.SetAttributes(file, values, null));
  }
}
