package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Caller;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.raid.RaidLevel;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A change of names whose reply was lost in a power cut, and that is sent again. */
class RetriesTest {
  private final Box box = new Box(1, RaidLevel.RAID0, 1, 128 << 20);

  RetriesTest() throws IOException {}

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itSucceedsWhetherTheLogOrARootHasIt(boolean synced) throws IOException {
    Handle root = box.root();
    Handle file = box.session.create(root, "file", box.bytes(10));
    box.session.create(root, "doomed", box.bytes(10));
    box.session.create(root, "old", box.bytes(10));
    List<FileRequest<?>> requests =
        List.of(
            new FileRequest.Create(
                root, FileName.of("d"), new NewFile.Directory(), NewAttributes.NONE),
            new FileRequest.Link(root, FileName.of("link"), file),
            new FileRequest.Remove(root, FileName.of("doomed"), false),
            new FileRequest.Rename(root, FileName.of("old"), root, FileName.of("new")));
    requests.forEach(request -> ask(1 + requests.indexOf(request), request));
    if (synced) {
      box.storage().aggregates().sync();
    }

    box.check();
    box.check();

    for (FileRequest<?> request : requests) {
      assertThat(ask(1 + requests.indexOf(request), request)).isNotNull();
      assertThatThrownBy(() -> ask(99, request)).hasRootCauseInstanceOf(FileException.class);
    }
    assertThat(ask(1, new FileRequest.WasDone(root))).isTrue();
    assertThat(ask(99, new FileRequest.WasDone(root))).isFalse();
  }

  @Test
  void aNewRequestWithAnOldIdIsStillCarriedOut() throws IOException {
    var remove = new FileRequest.Remove(box.root(), FileName.of("f"), false);
    box.session.create(box.root(), "f", box.bytes(10));
    ask(7, remove);
    box.session.create(box.root(), "f", box.bytes(10));
    box.check();

    ask(7, remove);

    assertThatThrownBy(() -> box.session.lookup(box.root(), "f")).hasRootCauseMessage("NOT_FOUND");
  }

  @Test
  void aKnownRetrySparesAFileThatHasTakenTheName() throws IOException {
    var remove = new FileRequest.Remove(box.root(), FileName.of("f"), false);
    box.session.create(box.root(), "f", box.bytes(10));
    ask(7, remove);
    box.session.create(box.root(), "f", box.bytes(10));
    box.check();

    ask(Caller.SYSTEM.repeating(7), remove);

    assertThat(box.session.lookup(box.root(), "f")).isNotNull();
    ask(Caller.SYSTEM.repeating(8), remove);
    assertThatThrownBy(() -> box.session.lookup(box.root(), "f")).hasRootCauseMessage("NOT_FOUND");
  }

  private <R> R ask(long id, FileRequest<R> request) {
    return ask(Caller.SYSTEM.withRequestId(id), request);
  }

  private <R> R ask(Caller caller, FileRequest<R> request) {
    return box.session.waiter().await(box.storage().files().submit(caller, request));
  }
}
