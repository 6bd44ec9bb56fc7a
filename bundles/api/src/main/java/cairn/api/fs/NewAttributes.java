package cairn.api.fs;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Attributes to set; null leaves one as it is, or as it would be. */
public record NewAttributes(
    @Nullable Integer mode,
    @Nullable Integer uid,
    @Nullable Integer gid,
    @Nullable Long sizeBytes,
    @Nullable Instant accessed,
    @Nullable Instant modified) {
  /** As a time: the filer's clock. Write permission is enough to set this one. */
  public static final Instant NOW = Instant.MAX;

  public static final NewAttributes NONE = new NewAttributes(null, null, null, null, null, null);

  public NewAttributes withMode(int value) {
    return new NewAttributes(value, uid, gid, sizeBytes, accessed, modified);
  }

  public NewAttributes withOwner(@Nullable Integer newUid, @Nullable Integer newGid) {
    return new NewAttributes(mode, newUid, newGid, sizeBytes, accessed, modified);
  }

  public NewAttributes withSize(long value) {
    return new NewAttributes(mode, uid, gid, value, accessed, modified);
  }

  public NewAttributes withTimes(@Nullable Instant newAccessed, @Nullable Instant newModified) {
    return new NewAttributes(mode, uid, gid, sizeBytes, newAccessed, newModified);
  }
}
