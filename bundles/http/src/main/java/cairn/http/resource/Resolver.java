package cairn.http.resource;

import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.lock.LockService;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import cairn.http.share.Share;
import cairn.http.share.Shares;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds the share that a path is in, and follows it from there with a user's rights. */
public record Resolver(Volumes volumes, Shares shares, FileService service) {
  /** Of the names in a path, the first two are {@code vol} and the volume's. */
  private static final int VOLUME_DEPTH = 2;

  private static final Caller PASSER_BY = new Caller(Credentials.ROOT, 0, LockService.NO_OPEN_YET);

  /** A share, and the directories from its volume's root down to its top. */
  public record Entrance(Share share, List<Handle> way) {}

  /** The deepest share on a path. Whatever else is wrong outside one, the answer is the same. */
  public Optional<Entrance> enter(Location location) {
    List<FileName> names = location.names();
    if (names.size() < VOLUME_DEPTH || !names.getFirst().equals(FileName.of("vol"))) {
      return Optional.empty();
    }
    VolumeInfo volume = volumes.find(names.get(1).toString()).orElse(null);
    if (volume == null) {
      if (!volumes.allKnown()) {
        throw Refusal.of(FileError.TRY_AGAIN);
      }
      return Optional.empty();
    }
    List<Handle> way = new ArrayList<>(List.of(volume.root()));
    if (shares.hasDeeper(volume.root())) {
      var files = new FileClient(service, PASSER_BY);
      for (FileName name : names.subList(VOLUME_DEPTH, names.size())) {
        Optional<Attributes> next = step(files, way.getLast(), name);
        if (next.isEmpty()) {
          break;
        }
        way.add(next.get().handle());
      }
    }
    for (int depth = way.size(); depth > 0; depth--) {
      Optional<Share> share = shares.at(way.get(depth - 1));
      if (share.isPresent()) {
        return Optional.of(new Entrance(share.get(), List.copyOf(way.subList(0, depth))));
      }
    }
    return Optional.empty();
  }

  public Resource follow(Location location, Entrance entrance, FileClient files) {
    List<FileName> names = location.names();
    List<Handle> above = new ArrayList<>(entrance.way());
    Attributes file = files.ask(new FileRequest.GetAttributes(above.removeLast()));
    for (FileName name : names.subList(VOLUME_DEPTH + above.size(), names.size())) {
      if (Draft.isDraft(name)) {
        throw new Refusal(SC_FORBIDDEN, "such a name is kept for uploads in progress");
      }
      if (file == null || file.type() != FileType.DIRECTORY) {
        return new Resource(location, entrance.share(), List.copyOf(above), null, true);
      }
      above.add(file.handle());
      file = files.find(file.handle(), name).orElse(null);
    }
    return new Resource(location, entrance.share(), List.copyOf(above), file, false);
  }

  private static Optional<Attributes> step(FileClient files, Handle directory, FileName name) {
    try {
      return files.find(directory, name).filter(file -> file.type() == FileType.DIRECTORY);
    } catch (Refusal refusal) {
      if (refusal.is(FileError.NAME_TOO_LONG)) {
        return Optional.empty();
      }
      throw refusal;
    }
  }
}
