package cairn.nfs.v4.attribute;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Bitmap;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What has been found out about a file.
 *
 * @param space null unless it was asked for, and the file is in a volume
 * @param acl null unless it was asked for, and the file has one
 */
public record Description(
    Place place, Attributes file, Reply.@Nullable Space space, @Nullable Acl acl) {
  private static final int PSEUDO_MODE = 0555;

  /** Odd, so that equal inodes of different volumes get different numbers. */
  private static final long VOLUME_SPREAD = 0x9e37_79b9_7f4a_7c15L;

  public Description(Place place, Attributes file) {
    this(place, file, null, null);
  }

  /** Asks the file service for no more than some attributes need. */
  public static CompletableFuture<Description> fetch(
      FileService files, Place place, Bitmap wanted) {
    if (!(place instanceof Place.Exported exported)) {
      return completedFuture(madeUp(place, FileType.DIRECTORY));
    }
    Caller caller = exported.caller();
    CompletableFuture<Description> known =
        files
            .submit(caller, new FileRequest.GetAttributes(place.file()))
            .thenApply(file -> new Description(place, file));
    if (wanted.overlaps(Attribute.OF_SPACE)) {
      known =
          known.thenCombine(
              files.submit(caller, new FileRequest.GetSpace(place.file())),
              (some, space) -> new Description(place, some.file, space, null));
    }
    if (Attribute.ACL.isIn(wanted)) {
      known =
          known.thenCombine(
              files.submit(caller, new FileRequest.GetAcl(place.file())),
              (some, security) ->
                  new Description(place, security.attributes(), some.space, security.acl()));
    }
    return known;
  }

  /** For a pseudo directory. It seems to change each second, so that no client caches it long. */
  public static Description madeUp(Place place, FileType type) {
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    return new Description(
        place,
        new Attributes(
            place.file(),
            type,
            PSEUDO_MODE,
            2,
            0,
            0,
            0,
            0,
            0,
            now,
            now,
            now,
            now,
            now.getEpochSecond(),
            0,
            Set.of()));
  }

  long fileId() {
    return place instanceof Place.Pseudo
        ? pseudoId()
        : Handle.fileId(place.file().snapshotId(), place.file().inode());
  }

  /** The roots of all volumes have one inode number, but their entries in /vol must differ. */
  long mountedOnFileId() {
    return place instanceof Place.Exported exported
            && exported.isTop()
            && exported.issuer().export().isWholeVolume()
        ? pseudoId()
        : fileId();
  }

  private long pseudoId() {
    Handle handle = place.file();
    return handle.inode() < 0
        ? -handle.inode()
        : (handle.volumeId() * VOLUME_SPREAD + handle.inode()) & Long.MAX_VALUE;
  }
}
