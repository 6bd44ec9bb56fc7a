package cairn.testkit.fs;

import static cairn.api.fs.Acl.Entry.FILES_INHERIT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Principal;
import cairn.api.fs.Reply;
import cairn.api.raid.RaidLevel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What the file system does for SMB: ACLs, named streams, and names in any case. */
class WindowsFilesTest {
  private static final Caller ANN = Caller.of(new Credentials(1000, 100, List.of()));
  private static final Caller BOB = Caller.of(new Credentials(1001, 100, List.of()));
  private static final NewFile REGULAR = new NewFile.Regular(false);

  /** Everybody but Bob may read. */
  private static final Acl NOT_BOB =
      new Acl(
          0,
          List.of(
              new Acl.Entry(
                  Acl.Type.DENY, FILES_INHERIT, AccessMask.READ_DATA, Principal.user(1001)),
              new Acl.Entry(
                  Acl.Type.ALLOW,
                  FILES_INHERIT,
                  AccessMask.GENERIC_READ,
                  Principal.of(Principal.Kind.EVERYONE))));

  private final Box box = new Box(1, RaidLevel.RAID0, 1, 128 << 20);

  WindowsFilesTest() throws IOException {}

  @Test
  void anInheritedAclBindsAFileAndItsStreamsAndItsDenialsOutlastAChmod() throws IOException {
    Handle directory = box.session.create(box.root(), "d", new NewFile.Directory());
    set(directory, NewAttributes.NONE.withAcl(NOT_BOB));
    Handle file = box.session.create(directory, "f", box.bytes(10));
    Handle stream = box.session.create(streams(file), "s", box.bytes(10));
    box.check();
    for (Handle each : List.of(file, stream)) {
      assertThat(read(ANN, each).attributes().mode()).isEqualTo(0444);
      assertThatThrownBy(() -> read(BOB, each)).hasRootCauseMessage("ACCESS_DENIED");
    }
    set(file, NewAttributes.NONE.withMode(0644));
    assertThat(read(ANN, stream).attributes().mode()).isEqualTo(0644);
    assertThatThrownBy(() -> read(BOB, stream)).hasRootCauseMessage("ACCESS_DENIED");
    set(file, NewAttributes.NONE.withMode(0600));
    assertThatThrownBy(() -> read(ANN, file)).hasRootCauseMessage("ACCESS_DENIED");
    set(file, NewAttributes.NONE.withMode(0644).withAcl(Acl.ABSENT));
    assertThat(read(BOB, stream).lengthBytes()).isEqualTo(1);
    box.check();
  }

  @Test
  void aChmodOfADirectoryKeepsWhatItPassesOn() {
    Handle directory = box.session.create(box.root(), "d", new NewFile.Directory());
    set(directory, NewAttributes.NONE.withAcl(NOT_BOB));
    set(directory, NewAttributes.NONE.withMode(02775));
    assertThat(box.session.ask(new FileRequest.GetAttributes(directory)).mode()).isEqualTo(02775);
    Handle file = box.session.create(directory, "f", box.bytes(10));
    assertThat(read(ANN, file).attributes().mode()).isEqualTo(0444);
    assertThatThrownBy(() -> read(BOB, file)).hasRootCauseMessage("ACCESS_DENIED");
  }

  @Test
  void aFileThatIsMadePrivateStaysSoUnderAnOpenAcl() {
    Handle directory = box.session.create(box.root(), "d", new NewFile.Directory());
    set(directory, NewAttributes.NONE.withAcl(NOT_BOB));
    for (int mode : List.of(0600, 0640)) {
      var request =
          new FileRequest.Create(
              directory, FileName.of("f" + mode), REGULAR, NewAttributes.NONE.withMode(mode));
      var made = box.session.ask(request).file();
      assertThat(made.mode()).isEqualTo(mode);
      assertThatThrownBy(() -> read(ANN, made.handle())).hasRootCauseMessage("ACCESS_DENIED");
    }
  }

  @Test
  void anOpensGrantCountsForItsOwnFileAlone() {
    Handle secret = box.session.create(box.root(), "secret", box.bytes(10));
    Handle mine = box.session.create(box.root(), "mine", REGULAR);
    set(secret, NewAttributes.NONE.withMode(0600));
    var granted = new Caller(BOB.credentials(), 0, 1, AccessMask.ALL);
    assertThat(
            ask(granted, new FileRequest.Write(mine, 0, ByteBuffer.allocate(1), true))
                .lengthBytes())
        .isEqualTo(1);
    assertThatThrownBy(() -> ask(granted, new FileRequest.CloneRange(mine, 0, secret, 0, 10)))
        .hasRootCauseMessage("ACCESS_DENIED");
    assertThatThrownBy(
            () ->
                ask(
                    granted,
                    new FileRequest.Remove(box.root(), FileName.of("secret"), false, mine)))
        .hasRootCauseMessage("MISMATCH");
  }

  @Test
  void theDirectoryOfEachHardLinkSaysWhoMayDeleteIt() {
    Handle open = box.session.create(box.root(), "open", new NewFile.Directory());
    set(open, NewAttributes.NONE.withMode(0777));
    Handle file = box.session.create(open, "f", REGULAR);
    box.session.ask(new FileRequest.Link(box.root(), FileName.of("f"), file));
    assertThat(ask(BOB, new FileRequest.GetRights(file, true, open)).mask() & AccessMask.DELETE)
        .isNotZero();
    assertThat(
            ask(BOB, new FileRequest.GetRights(file, true, box.root())).mask() & AccessMask.DELETE)
        .isZero();
  }

  @Test
  void streamsAreLimitedStayInSnapshotsAndGoWithTheirFile() throws IOException {
    Handle file = box.session.create(box.root(), "f", REGULAR);
    byte[] bytes = box.bytes(20_000);
    Handle stream = box.session.create(streams(file), "fork", bytes);
    for (int more = 1; more < FileService.MAX_STREAMS; more++) {
      box.session.create(streams(file), "s" + more, REGULAR);
    }
    assertThatThrownBy(() -> box.session.create(streams(file), "one more", REGULAR))
        .hasRootCauseMessage("a file has at most 128 named streams");
    long id = box.snapshot("before").id();
    box.session.remove(box.root(), "f");
    box.check();
    assertThatThrownBy(() -> box.session.read(stream, 0, 1)).hasRootCauseMessage("STALE");
    var kept = new Handle(stream.volumeId(), id, stream.inode(), stream.generation());
    assertThat(box.session.read(kept, 0, bytes.length)).isEqualTo(bytes);
  }

  @Test
  void theExactNameWinsAndAnyOtherCaseIsTaken() throws IOException {
    Handle lower = box.session.create(box.root(), "été", REGULAR);
    assertThat(find("ÉTÉ").name()).hasToString("été");
    var again =
        new FileRequest.Create(box.root(), FileName.of("Été"), REGULAR, NewAttributes.NONE, true);
    assertThatThrownBy(() -> box.session.ask(again)).hasRootCauseMessage("EXISTS");
    box.session.ask(
        new FileRequest.Rename(
            box.root(), FileName.of("été"), box.root(), FileName.of("Été"), lower, false, true));
    assertThat(find("été").name()).hasToString("Été");
    Handle upper = box.session.create(box.root(), "ÉTÉ", REGULAR);
    box.check();
    assertThat(find("ÉTÉ").file().handle()).isEqualTo(upper);
    assertThat(find("Été").file().handle()).isEqualTo(lower);
  }

  @Test
  @Tag("long")
  void aMissingNameAmongVeryManyCostsAFewBlocks() throws IOException {
    for (int number = 0; number < 100_000; number++) {
      var create =
          new FileRequest.Create(
              box.root(), FileName.of("File " + number), REGULAR, NewAttributes.NONE);
      ask(Caller.MIRROR, create);
    }
    box.storage().aggregates().sync();
    box.boot();
    long before = box.hardware.disks().getFirst().readBytes();
    assertThatThrownBy(() -> find("file 100000")).hasRootCauseMessage("NOT_FOUND");
    assertThat(find("FILE 99999").name()).hasToString("File 99999");
    assertThat(box.hardware.disks().getFirst().readBytes() - before).isBetween(1L, 64L * 4096);
  }

  private Reply.Found find(String name) {
    return box.session.ask(new FileRequest.Lookup(box.root(), FileName.of(name), true));
  }

  private Handle streams(Handle file) {
    return box.session.ask(new FileRequest.Streams(file, true)).handle();
  }

  private void set(Handle file, NewAttributes values) {
    box.session.ask(new FileRequest.SetAttributes(file, values, null));
  }

  private Reply.Data read(Caller caller, Handle file) {
    return ask(caller, new FileRequest.Read(file, 0, ByteBuffer.allocate(1)));
  }

  private <R> R ask(Caller caller, FileRequest<R> request) {
    return box.session.waiter().await(box.storage().files().submit(caller, request));
  }
}
