package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Acl;
import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Principal;
import cairn.mirror.verify.Comparison;
import cairn.mirror.verify.DigestWriter;
import cairn.mirror.verify.Verdict;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** ACLs, named streams, DOS attributes and flags travel, and are verified. */
class QtreeExtrasTest {
  private static final int KIB = 1024;
  private static final Acl ACL =
      new Acl(0, List.of(new Acl.Entry(Acl.Type.ALLOW, 3, 1, Principal.user(7))));

  private final QtreeEngines engines = new QtreeEngines();
  private final SimulatedFiler source = engines.from.filer;
  private final SimulatedFiler destination = engines.to.filer;
  private final Handle top = engines.from.top();

  @Test
  void aChangeToALargeStreamCostsTheChange() throws IOException {
    Handle file = source.create(top, "file", 100);
    Handle stream = source.create(streams(source, file), "fork", 5 * KIB * KIB);
    engines.update();

    source.write(stream, 64 * KIB, 4 * KIB);
    source.ask(new FileRequest.Rename(top, FileName.of("file"), top, FileName.of("moved")));
    assertThat(engines.update()).isLessThan(40 * KIB);
  }

  @Test
  void aReservedLunStaysOne() throws IOException {
    Handle lun = source.create(top, "lun", 64 * KIB);
    source.ask(new FileRequest.SetFlags(lun, EnumSet.allOf(FileFlag.class), Set.of()));
    engines.update();
    assertThat(destination.ask(new FileRequest.GetAttributes(copy("lun"))).flags())
        .containsExactlyInAnyOrder(FileFlag.values());

    set(source, lun, NewAttributes.NONE.withSize(KIB * KIB));
    source.write(lun, 8 * KIB, 8 * KIB);
    engines.update();
    source.ask(new FileRequest.SetFlags(lun, Set.of(), Set.of(FileFlag.RESERVED)));
    engines.update();
    destination.checkAndBoot();
  }

  @Test
  void aBaselineTakesAwayTheAclThatTheTopHad() throws IOException {
    set(destination, engines.to.top(), NewAttributes.NONE.withAcl(ACL));
    engines.to.commonId = destination.snapshot().id();
    engines.update();

    assertThat(destination.ask(new FileRequest.GetAcl(engines.to.top())).acl()).isNull();
  }

  @Test
  void aRollBackToAnEmptyQtreeClearsItsTop() throws IOException {
    Tree empty = engines.to.tree();
    set(source, top, NewAttributes.NONE.withAcl(ACL));
    source.create(streams(source, top), "note", 10);
    engines.apply(engines.frames());
    engines.rollBack();

    assertThat(engines.to.tree()).isEqualTo(empty);
  }

  @Test
  void verifyFindsNothingInAGoodCopy() throws IOException {
    var churn = new Churn(source, top, new SplittableRandom(5));
    for (int round = 0; round < 4; round++) {
      churn.run(150);
      engines.update();
      assertThat(verify()).isEmpty();
    }
  }

  @Test
  void verifyNamesWhatDiffers() throws IOException {
    for (String name : List.of("acl", "dos", "bytes", "fewer", "more")) {
      source.create(streams(source, source.create(top, name, 10)), "s", 10);
    }
    source.create(streams(source, source.create(top, "folder", new NewFile.Directory())), "s", 10);
    engines.update();

    var attributes = destination.ask(new FileRequest.GetAttributes(copy("acl")));
    set(destination, copy("acl"), NewAttributes.NONE.withAcl(ACL));
    destination.host.call(Caller.MIRROR, new FileRequest.CopyAttributes(copy("acl"), attributes));
    set(destination, copy("dos"), NewAttributes.NONE.withDosAttributes(2));
    for (String name : List.of("bytes", "folder")) {
      Handle stream =
          destination.create(streams(destination, copy(name)), "s", new NewFile.Regular(true));
      destination.write(stream, 0, 10);
    }
    destination.ask(
        new FileRequest.Remove(streams(destination, copy("fewer")), FileName.of("s"), false));
    destination.create(streams(destination, copy("more")), "t", 10);

    assertThat(verify())
        .contains(
            new Verdict.Difference("q/acl", "attributes differ"),
            new Verdict.Difference("q/dos", "attributes differ"),
            new Verdict.Difference("q/bytes:s", "contents differ"),
            new Verdict.Difference("q/folder/:s", "contents differ"),
            new Verdict.Difference("q/fewer", "attributes differ"),
            new Verdict.Difference("q/more:t", "only at the destination"));
  }

  @Test
  void verifyRefusesNamesThatLeadElsewhereOrComeTwice() {
    destination.create(engines.to.top(), "a", 0);
    for (String name : List.of("..", ".", ".snapshot", "a")) {
      ByteBuffer records = ByteBuffer.allocate(256).put((byte) 2).put(new byte[34]);
      for (String next : List.of("a", name)) {
        records.put((byte) 1).putShort((short) next.length());
        records.put(next.getBytes(StandardCharsets.UTF_8)).put(new byte[32]);
      }
      var comparison = new Comparison(destination.host, engines.to.top(), "q");

      assertThatThrownBy(() -> comparison.accept(records.flip()))
          .hasMessageContaining("a name twice");
    }
  }

  private List<Verdict.Difference> verify() throws IOException {
    var comparison = new Comparison(destination.host, engines.to.top(), "q");
    var writer = new DigestWriter(source.host, top);
    boolean more = true;
    while (more) {
      more = writer.step((_, _, data) -> comparison.accept(data));
    }
    assertThat(comparison.isComplete()).isTrue();
    return comparison.verdict().differences();
  }

  private Handle copy(String name) {
    var lookup = new FileRequest.Lookup(engines.to.top(), FileName.of(name), false);
    return destination.ask(lookup).file().handle();
  }

  private static Handle streams(SimulatedFiler filer, Handle file) {
    return filer.ask(new FileRequest.Streams(file, true)).handle();
  }

  private static void set(SimulatedFiler filer, Handle file, NewAttributes values) {
    filer.ask(new FileRequest.SetAttributes(file, values, null));
  }
}
