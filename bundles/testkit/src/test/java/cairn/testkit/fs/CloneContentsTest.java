package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.raid.RaidLevel;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** A clone that stands for a copy of a range must not undo what happened since it was planned. */
class CloneContentsTest {
  @Test
  void itFillsOnlyAnEmptyFileFromASourceOfTheExpectedSize() throws IOException {
    var box = new Box(1, RaidLevel.RAID0, 1, 128 << 20);
    Handle source = box.session.create(box.root(), "source", box.bytes(9000));
    Handle written = box.session.create(box.root(), "written", box.bytes(10));
    Handle empty = box.session.create(box.root(), "empty", new NewFile.Regular(false));

    assertThatThrownBy(() -> box.session.ask(new FileRequest.CloneContents(written, source, 9000L)))
        .hasRootCauseMessage("MISMATCH");
    assertThatThrownBy(() -> box.session.ask(new FileRequest.CloneContents(empty, source, 8000L)))
        .hasRootCauseMessage("MISMATCH");
    assertThat(
            box.session
                .ask(new FileRequest.CloneContents(empty, source, 9000L))
                .after()
                .sizeBytes())
        .isEqualTo(9000);
  }
}
