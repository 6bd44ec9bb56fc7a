package cairn.smb.open;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class WritesTest {
  private static final Handle FILE = new Handle(1, 0, 2, 3);

  private final Writes writes = new Writes(FILE);
  private final Deque<CompletableFuture<?>> answers = new ArrayDeque<>();
  private final FileClient client =
      new FileClient(
          new FileService() {
            @Override
            @SuppressWarnings("unchecked")
            public <R> CompletableFuture<R> submit(Caller caller, FileRequest<R> request) {
              assertThat(request).isEqualTo(new FileRequest.Commit(FILE));
              return (CompletableFuture<R>) answers.remove();
            }
          },
          Caller.SYSTEM,
          Runnable::run);

  @Test
  void closingFlushesOnlyWhatIsNotDurable() {
    assertThat(writes.finish(client)).isCompleted();
    writes.unstable(written(7));
    answers.add(CompletableFuture.completedFuture(written(7)));
    assertThat(writes.finish(client)).isCompleted();
    assertThat(answers).isEmpty();
    assertThat(writes.finish(client)).isCompleted();
  }

  @Test
  void aFailedFlushIsAnErrorAndIsTriedAgainAtTheClose() {
    writes.unstable(written(7));
    answers.add(CompletableFuture.failedFuture(new FileException(FileError.IO)));
    answers.add(CompletableFuture.failedFuture(new FileException(FileError.IO)));
    assertThatThrownBy(writes.flush(client)::join).hasRootCauseMessage("IO");
    assertThatThrownBy(writes.finish(client)::join).hasRootCauseMessage("IO");
  }

  @Test
  void writesFromBeforeARemountAreNeverCalledDurable() {
    writes.unstable(written(7));
    writes.unstable(written(8));
    for (int attempt = 0; attempt < 2; attempt++) {
      answers.add(CompletableFuture.completedFuture(written(8)));
      assertThatThrownBy(writes.flush(client)::join).hasRootCauseMessage("UNEXPECTED_IO_ERROR");
    }
  }

  @Test
  void aRemountAfterAFlushLosesNothing() {
    for (long verifier = 7; verifier < 9; verifier++) {
      writes.unstable(written(verifier));
      answers.add(CompletableFuture.completedFuture(written(verifier)));
      assertThat(writes.flush(client)).isCompleted();
    }
  }

  private static Reply.Written written(long verifier) {
    Instant time = Instant.EPOCH;
    var file =
        new Attributes(
            FILE, FileType.REGULAR, 0, 1, 0, 0, 0, 0, 0, time, time, time, time, 0, 0, Set.of());
    return new Reply.Written(new Reply.Change(file, file), 1, verifier);
  }
}
