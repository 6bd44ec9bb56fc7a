package cairn.nfs.v4.namespace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.storage.VolumeInfo;
import cairn.nfs.export.Export;
import cairn.nfs.export.Exports;
import cairn.nfs.export.SealedExport;
import cairn.nfs.export.WireHandle;
import cairn.nfs.v4.wire.Status;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The files as one user of one client sees them.
 *
 * @param user null if it has not said who it is
 */
public record Namespace(Exports exports, InetAddress client, @Nullable Credentials user) {
  private static final FileName PARENT = FileName.of("..");

  /** A name's file. Its directory's attributes are null in the pseudo file system. */
  public record Found(Place place, FileType type, @Nullable Attributes directory) {}

  /** An entry of a pseudo directory. */
  public record Child(FileName name, Place place) {}

  public Place root() {
    return Place.Pseudo.ROOT;
  }

  /** Checks a handle that the client presents. */
  public Place resolve(byte[] bytes) {
    WireHandle wire = WireHandle.of(bytes).orElse(null);
    if (wire == null) {
      return Place.Pseudo.of(bytes).orElseThrow(Status.BADHANDLE::refusal);
    }
    SealedExport issuer =
        exports
            .issuerOf(wire)
            .orElseThrow(
                () ->
                    (exports.mayReturn(wire.file().volumeId()) ? Status.DELAY : Status.STALE)
                        .refusal());
    return admit(issuer).orElseThrow(Status.ACCESS::refusal).at(wire.file());
  }

  /** Whether any export admits the client, or one that does may be missing for now. */
  public boolean mayAdmit() {
    return !exports.volumes().allKnown()
        || exports.volumes().list().stream()
            .anyMatch(volume -> !admitting(volume.root()).isEmpty());
  }

  public CompletableFuture<Found> lookup(Place directory, FileName name) {
    return switch (directory) {
      case Place.Exported inside ->
          find(inside, name)
              .thenApply(
                  found ->
                      new Found(
                          reach(inside, found.file()), found.file().type(), found.directory()));
      case Place.Pseudo pseudo ->
          children(pseudo)
              .thenApply(
                  children ->
                      children.stream()
                          .filter(child -> child.name().equals(name))
                          .map(child -> new Found(child.place(), FileType.DIRECTORY, null))
                          .findAny()
                          .orElseThrow(Status.NOENT::refusal));
    };
  }

  /** A file that was found in a directory. The top of a deeper export leads into that one. */
  public Place.Exported reach(Place.Exported directory, Attributes file) {
    Optional<Place.Exported> top =
        file.type() == FileType.DIRECTORY
            ? exports.at(file.handle()).flatMap(this::admit)
            : Optional.empty();
    return top.orElseGet(() -> directory.at(file.handle()));
  }

  public CompletableFuture<Place> parent(Place place) {
    Status.NOENT.unless(!place.equals(Place.Pseudo.ROOT));
    if (place.equals(Place.Pseudo.VOLUMES)) {
      return completedFuture(Place.Pseudo.ROOT);
    }
    if (place instanceof Place.Exported inside && !inside.isTop()) {
      return parentInside(inside);
    }
    CompletableFuture<?> real =
        place instanceof Place.Pseudo pseudo ? children(pseudo) : completedFuture(null);
    return real.thenCompose(_ -> stepsTo(place.file()))
        .thenApply(
            steps -> steps.isEmpty() ? Place.Pseudo.VOLUMES : enter(steps.getLast().directory()));
  }

  /** The entries of a pseudo directory, by name. One that leads to no export is stale. */
  public CompletableFuture<List<Child>> children(Place.Pseudo directory) {
    if (directory.equals(Place.Pseudo.ROOT)) {
      return completedFuture(List.of(new Child(FileName.of("vol"), Place.Pseudo.VOLUMES)));
    }
    if (directory.equals(Place.Pseudo.VOLUMES)) {
      return completedFuture(
          exports.volumes().list().stream()
              .filter(volume -> !admitting(volume.root()).isEmpty())
              .sorted(Comparator.comparing(VolumeInfo::name))
              .map(volume -> new Child(FileName.of(volume.name()), enter(volume.root())))
              .toList());
    }
    List<CompletableFuture<List<Child>>> ways =
        admitting(directory.file()).stream()
            .map(top -> towards(directory.file(), top.file()))
            .toList();
    return CompletableFuture.allOf(ways.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            _ -> {
              Map<String, Child> byName = new TreeMap<>();
              ways.forEach(
                  way ->
                      way.join()
                          .forEach(
                              child ->
                                  byName.put(new String(child.name().bytes(), ISO_8859_1), child)));
              Status.STALE.unless(!byName.isEmpty());
              return List.copyOf(byName.values());
            });
  }

  /** The entry of a directory that leads to an export, if it has one and the export exists. */
  private CompletableFuture<List<Child>> towards(Handle directory, Handle top) {
    return stepsTo(top)
        .exceptionallyCompose(
            failure ->
                Status.of(failure) == Status.STALE
                    ? completedFuture(List.of())
                    : CompletableFuture.failedFuture(failure))
        .thenApply(
            steps ->
                IntStream.range(0, steps.size())
                    .filter(at -> steps.get(at).directory().equals(directory))
                    .mapToObj(
                        at ->
                            new Child(
                                steps.get(at).name(),
                                enter(at + 1 < steps.size() ? steps.get(at + 1).directory() : top)))
                    .toList());
  }

  private CompletableFuture<Place> parentInside(Place.Exported directory) {
    Export export = directory.issuer().export();
    if (export.isTop(directory.file())) {
      return completedFuture(directory.at(export.above(directory.file())));
    }
    return find(directory, PARENT)
        .thenCompose(
            found ->
                exports
                    .requireInside(export, found.file().handle())
                    .thenApply(_ -> directory.at(found.file().handle())));
  }

  /** A client follows a symbolic link itself, so it is told when it has met one. */
  private CompletableFuture<Reply.Found> find(Place.Exported directory, FileName name) {
    return exports
        .files()
        .submit(directory.caller(), new FileRequest.Lookup(directory.file(), name, false))
        .exceptionallyCompose(
            failure ->
                Status.of(failure) != Status.NOTDIR
                    ? CompletableFuture.failedFuture(failure)
                    : exports
                        .files()
                        .submit(directory.caller(), new FileRequest.GetAttributes(directory.file()))
                        .thenApply(
                            file -> {
                              throw (file.type() == FileType.SYMBOLIC_LINK
                                      ? Status.SYMLINK
                                      : Status.NOTDIR)
                                  .refusal();
                            }));
  }

  private CompletableFuture<List<Reply.Step>> stepsTo(Handle directory) {
    return exports
        .files()
        .submit(Caller.SYSTEM, new FileRequest.Locate(directory))
        .thenApply(Reply.Location::steps);
  }

  private Place enter(Handle directory) {
    return exports
        .at(directory)
        .<Place>flatMap(this::admit)
        .orElseGet(() -> new Place.Pseudo(directory));
  }

  /** The tops of the exports in a file's volume that admit the client. */
  private List<Place.Exported> admitting(Handle file) {
    return exports.in(file.volumeId()).stream().flatMap(issuer -> admit(issuer).stream()).toList();
  }

  private Optional<Place.Exported> admit(SealedExport issuer) {
    return issuer
        .export()
        .rules()
        .admit(client, user)
        .map(admission -> new Place.Exported(issuer, admission, issuer.export().top()));
  }
}
