package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.api.lock.OpenId;
import cairn.api.watch.Event;
import cairn.api.watch.Interest;
import cairn.api.watch.Interest.Filter;
import cairn.api.watch.Report;
import cairn.api.watch.Report.Signal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What watches report, on the real file system. */
class WatchesTest {
  private static final Interest ALL_BELOW =
      new Interest(true, EnumSet.allOf(Filter.class), Credentials.ROOT);

  private final SharedBox box = new SharedBox(3);
  private final Handle top = box.directory(box.root, "top");
  private final Handle deep = box.directory(box.directory(top, "a"), "b");
  private final Handle file = box.file(deep, "f");

  WatchesTest() throws IOException {}

  @Test
  void thePathIsRightAfterARenameAboveAndThroughEachLink() {
    OpenId watch = watch(top, ALL_BELOW);
    touch(file);
    assertThat(drain(box, watch)).containsExactly("MODIFIED a/b/f");

    box.rename(top, "a", top, "z");
    touch(file);
    assertThat(drain(box, watch))
        .containsExactly("RENAMED_FROM a", "RENAMED_TO z", "MODIFIED z/b/f");

    Handle outside = box.file(box.root, "outside");
    touch(outside);
    box.link(deep, "second", outside);
    touch(outside);
    assertThat(drain(box, watch)).containsExactly("ADDED z/b/second", "MODIFIED z/b/second");
  }

  @Test
  void repeatedWritesAreReportedOnceForEachReport() {
    Handle other = box.file(deep, "g");
    OpenId watch = watch(top, ALL_BELOW);
    for (int round = 0; round < 2; round++) {
      Stream.of(file, other, file, other, file).forEach(this::touch);
      assertThat(drain(box, watch)).containsExactly("MODIFIED a/b/f", "MODIFIED a/b/g");
    }
  }

  @Test
  void aUserHearsNothingFromADirectoryThatIsClosedToThem() {
    Handle above = box.session.lookup(top, "a");
    box.session.ask(new FileRequest.SetAttributes(above, NewAttributes.NONE.withMode(0744), null));
    var user = new Credentials(1000, 1000, List.of());
    OpenId watch =
        watch(top, new Interest(true, Set.of(Filter.FILE_NAME, Filter.MODIFIED_TIME), user));
    box.file(above, "secret");
    touch(file);

    box.session.ask(new FileRequest.SetAttributes(above, NewAttributes.NONE.withMode(0755), null));
    box.file(deep, "public");
    touch(file);
    assertThat(drain(box, watch)).containsExactly("ADDED a/b/public", "MODIFIED a/b/f");
  }

  @Test
  void oneUserCanTakeNeitherAllWatchesOfADirectoryNorAllMemory() {
    var greedy = new Interest(false, Set.of(Filter.FILE_NAME), Credentials.ROOT);
    List<OpenId> opens = Stream.generate(() -> box.bystander(deep)).limit(512).toList();
    opens.forEach(open -> box.watches.next(open, greedy, 1 << 20).cancel(false));
    assertThat(next(box.bystander(deep))).isCompletedWithValue(Signal.LIMIT);

    OpenId other = box.bystander(deep);
    var modest = new Interest(false, Set.of(Filter.FILE_NAME), new Credentials(7, 7, List.of()));
    box.watches.next(other, modest, 1 << 20).cancel(false);
    IntStream.range(0, 80).forEach(index -> box.file(deep, "n".repeat(250) + index));
    assertThat(opens.stream().map(open -> drain(box, open))).contains(List.of("RESCAN"));
    assertThat(drain(box, other)).hasSize(80);
  }

  @Test
  void aRefusedRequestReportsNothing() {
    OpenId watch = watch(top, ALL_BELOW);
    box.open(file, SharedBox.READ_WRITE, 0);
    assertThatThrownBy(() -> touch(file)).hasMessageContaining("SHARING_VIOLATION");
    assertThatThrownBy(() -> box.file(deep, "f")).hasMessageContaining("EXISTS");
    assertThat(drain(box, watch)).isEmpty();
  }

  @Test
  void streamsAndAttributesHaveFiltersOfTheirOwn() {
    OpenId streams =
        watch(
            deep,
            new Interest(false, Set.of(Filter.STREAM_NAME, Filter.STREAM_SIZE), Credentials.ROOT));
    OpenId security = watch(deep, new Interest(false, Set.of(Filter.SECURITY), Credentials.ROOT));

    Handle directory = box.session.ask(new FileRequest.Streams(file, true)).handle();
    touch(box.file(directory, "s"));
    box.session.remove(directory, "s");
    box.session.ask(new FileRequest.SetAttributes(file, NewAttributes.NONE.withMode(0600), null));

    assertThat(drain(box, streams))
        .containsExactly("STREAM_ADDED f:s", "STREAM_MODIFIED f:s", "STREAM_REMOVED f:s");
    assertThat(drain(box, security)).containsExactly("MODIFIED f");
  }

  @Test
  void aBurstAndARestoreEachAskForARescan() {
    long before = box.session.storage().snapshots().create(top.volumeId(), "before").id();
    OpenId watch = watch(top, ALL_BELOW);
    for (int index = 0; index < 200; index++) {
      box.file(deep, "burst" + index);
    }
    assertThat(drain(box, watch)).containsExactly("RESCAN");

    box.rename(top, "a", top, "z");
    touch(file);
    box.session.storage().snapshots().restore(top.volumeId(), before);
    assertThat(drain(box, watch)).containsExactly("RESCAN");
    touch(file);
    assertThat(drain(box, watch)).containsExactly("MODIFIED a/b/f");
  }

  @Test
  void aWatchOutlastsTheVolumeBeingOfflineAndAMove() throws IOException {
    OpenId watch = watch(top, ALL_BELOW);
    box.session.storage().volumes().setOnline("vol0", false);
    box.session.storage().volumes().setOnline("vol0", true);
    touch(file);
    box.move();
    assertThat(drain(box, watch)).containsExactly("RESCAN");
    touch(file);
    assertThat(drain(box, watch)).containsExactly("MODIFIED a/b/f");
  }

  @Test
  void waitingRequestsHearOfAMarkARemovalAndAClose() {
    Handle empty = box.directory(top, "empty");
    OpenId watch = box.bystander(empty);
    var first = next(watch);
    box.await(box.locks.setDeletePending(watch, new Reply.Step(top, FileName.of("empty"))));
    assertThat(box.await(first)).isEqualTo(Signal.DELETE_PENDING);
    assertThat(box.await(next(watch))).isEqualTo(Signal.DELETE_PENDING);

    box.await(box.locks.setDeletePending(watch, null));
    var second = next(watch);
    assertThat(box.waits(second)).isTrue();
    box.session.ask(new FileRequest.Remove(top, FileName.of("empty"), true));
    assertThat(box.await(second)).isEqualTo(Signal.DELETE_PENDING);
    box.close(watch);

    OpenId other = box.bystander(top);
    var third = next(other);
    box.close(other);
    assertThat(box.await(third)).isEqualTo(Signal.CLOSED);
    assertThat(box.await(next(other))).isEqualTo(Signal.CLOSED);
    assertThat(box.watches.concerns(top.volumeId())).isFalse();
  }

  @Test
  void aRequestThatHasItsEventsCannotBeCancelled() {
    var request = next(box.bystander(top));
    var _ = box.submit(null, new FileRequest.Write(file, 0, ByteBuffer.allocate(1), false));
    assertThat(request.cancel(false)).isFalse();
    assertThat(box.await(request)).isInstanceOf(Report.Changes.class);
  }

  @Test
  void aChangeTooDeepToTraceAsksForARescan() {
    Handle bottom = deep;
    for (int depth = 0; depth < 4100; depth++) {
      bottom = box.directory(bottom, "d");
    }
    OpenId watch = watch(top, ALL_BELOW);
    box.file(bottom, "f");
    assertThat(drain(box, watch)).containsExactly("RESCAN");
  }

  /** What a started watch has kept. */
  static List<String> drain(SharedBox box, OpenId watch) {
    CompletableFuture<Report> report = box.watches.next(watch, ALL_BELOW, 0);
    if (report.cancel(false)) {
      return List.of();
    }
    if (!(report.join() instanceof Report.Changes(List<Event> events))) {
      return List.of(report.join().toString());
    }
    return events.stream()
        .map(
            event ->
                event.action()
                    + event.path().stream()
                        .map(FileName::toString)
                        .collect(Collectors.joining("/", " ", ""))
                    + (event.stream() == null ? "" : ":" + event.stream()))
        .toList();
  }

  static OpenId start(SharedBox box, Handle directory, Interest interest) {
    OpenId open = box.bystander(directory);
    assertThat(box.watches.next(open, interest, 4096).cancel(false)).isTrue();
    return open;
  }

  private OpenId watch(Handle directory, Interest interest) {
    return start(box, directory, interest);
  }

  private CompletableFuture<Report> next(OpenId open) {
    return box.watches.next(open, ALL_BELOW, 4096);
  }

  private void touch(Handle target) {
    box.scheduler.advance(Duration.ofMillis(1));
    box.session.write(target, 0, new byte[1], false);
  }
}
