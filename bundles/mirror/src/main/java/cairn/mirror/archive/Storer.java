package cairn.mirror.archive;

import cairn.api.snapshot.Snapshot;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.destination.Progress;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Answer;
import cairn.mirror.protocol.Begin;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Json;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Subject;
import cairn.mirror.protocol.Upstream;
import cairn.mirror.source.Source;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Policy;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.stream.FrameWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a volume or a qtree as a stream.
 *
 * @param source one that makes no checkpoints
 * @param key this filer's fingerprint
 */
public record Storer(Host host, Source source, String key) {
  private static final Place NOWHERE = new Place("(file)", "");

  /**
   * Takes a snapshot, which stays so that updates can follow, and writes it.
   *
   * @param baseName a snapshot that the destination shows already, or null
   * @return the name of the snapshot that was written
   */
  public String store(Place place, @Nullable String baseName, OutputStream file, Progress progress)
      throws IOException {
    var asked =
        new Subject(Subject.newId(), Address.named(place), NOWHERE, Policy.NONE.alertSeconds());
    Upstream upstream = source.link("").upstream();
    var survey = new Request.Survey(asked, false, true, List.of());
    Catalog before = upstream.call(survey, Catalog.class);
    long volumeId = before.source().volumeId();
    UUID base = baseName == null ? null : base(before, baseName);
    Snapshot taken =
        before.newest() == null
            ? SnapshotNames.take(host.snapshots(), volumeId, "store.", host.clock().now())
            : null;
    boolean stored = false;
    try {
      Catalog now = upstream.call(survey, Catalog.class);
      UUID newest = taken == null ? now.newest() : taken.uuid();
      var catalog = new Catalog(now.source(), List.of(), null, newest, now.images());
      write(asked, catalog, base, new FrameWriter(file, UUID.randomUUID()), progress);
      stored = true;
      return snapshots(volumeId)
          .filter(s -> s.uuid().equals(newest))
          .findAny()
          .orElseThrow()
          .name();
    } finally {
      source.release(volumeId, asked.id());
      if (!stored && taken != null) {
        host.snapshots().delete(volumeId, Set.of(taken.id()));
      }
    }
  }

  /** Lets go of what a store held when the filer died. None may be running. */
  public void tidy() {
    for (VolumeInfo volume : host.volumes().list()) {
      long volumeId = volume.root().volumeId();
      Outbound.table(host.settings()).list(volumeId).stream()
          .filter(known -> known.peer().isEmpty() && known.subject().destination().equals(NOWHERE))
          .forEach(known -> source.release(volumeId, known.subject().id()));
    }
  }

  private void write(
      Subject subject, Catalog catalog, @Nullable UUID base, FrameWriter out, Progress progress)
      throws IOException {
    List<UUID> all = catalog.images().stream().map(Catalog.Image::uuid).toList();
    int first = base == null ? 0 : all.indexOf(base) + 1;
    int last = all.indexOf(catalog.newest());
    boolean qtree = catalog.source().qtree() != 0;
    if (first > last || (base != null && first == 0)) {
      throw new StorageException("there is nothing newer than the base to store");
    }
    int sections = qtree ? 1 : last + 1 - first;
    out.send(
        FrameTypes.ANSWER,
        Frame.nothing(),
        Json.encode(new Manifest(key, catalog, base, sections)));
    out.send(FrameTypes.END, Frame.nothing(), Frame.nothing());
    for (int i = last + 1 - sections; i <= last; i++) {
      UUID from = qtree || i == 0 ? base : all.get(i - 1);
      List<UUID> common = qtree ? List.of() : all.subList(0, i);
      List<UUID> keep = Stream.concat(Stream.ofNullable(from), Stream.of(all.get(last))).toList();
      progress.expectSnapshots(last - i);
      copy(
          new Request.Send(subject, all.get(i), from, common, false, keep, List.of(), 0),
          out,
          progress);
    }
  }

  private void copy(Request.Send request, FrameWriter out, Progress progress) throws IOException {
    try (Answer answer = source.link("").upstream().ask(request)) {
      Begin begin = answer.message(Begin.class);
      if (begin.gone()) {
        throw new StorageException("a snapshot was deleted while it was being stored; store again");
      }
      progress.begin(0);
      progress.expect(begin.expectedBytes());
      out.send(FrameTypes.ANSWER, Frame.nothing(), Json.encode(begin));
      for (Frame frame = answer.next(); frame != null; frame = answer.next()) {
        progress.add(Frame.HEADER_BYTES + frame.data().remaining());
        out.send(frame.type(), frame.info(), frame.data());
      }
      out.send(FrameTypes.END, Frame.nothing(), Frame.nothing());
    }
  }

  private UUID base(Catalog catalog, String name) {
    return snapshots(catalog.source().volumeId())
        .filter(snapshot -> snapshot.name().equals(name))
        .map(Snapshot::uuid)
        .filter(uuid -> catalog.find(uuid).isPresent())
        .findAny()
        .orElseThrow(
            () -> new StorageException(catalog.source().place() + " has no snapshot " + name));
  }

  private Stream<Snapshot> snapshots(long volumeId) {
    return host.snapshots().list(volumeId).stream();
  }
}
