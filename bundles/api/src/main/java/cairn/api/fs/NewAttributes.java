package cairn.api.fs;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Attributes to set; null leaves one as it is, or as it would be. For a named stream, all but the
 * size are its file's.
 *
 * @param changed only a caller to whom an open has granted it can set this one
 * @param acl takes the place of the permission bits; {@link Acl#ABSENT} removes it
 */
public record NewAttributes(
    @Nullable Integer mode,
    @Nullable Integer uid,
    @Nullable Integer gid,
    @Nullable Long sizeBytes,
    @Nullable Instant accessed,
    @Nullable Instant modified,
    @Nullable Instant created,
    @Nullable Instant changed,
    @Nullable Integer dosAttributes,
    @Nullable Acl acl) {
  /** As a time: the filer's clock. Write permission is enough to set this one. */
  public static final Instant NOW = Instant.MAX;

  public static final NewAttributes NONE = new NewAttributes(null, null, null, null, null, null);

  /** Those that Unix has. */
  public NewAttributes(
      @Nullable Integer mode,
      @Nullable Integer uid,
      @Nullable Integer gid,
      @Nullable Long sizeBytes,
      @Nullable Instant accessed,
      @Nullable Instant modified) {
    this(mode, uid, gid, sizeBytes, accessed, modified, null, null, null, null);
  }

  public NewAttributes withMode(int value) {
    return new NewAttributes(
        value, uid, gid, sizeBytes, accessed, modified, created, changed, dosAttributes, acl);
  }

  public NewAttributes withOwner(@Nullable Integer newUid, @Nullable Integer newGid) {
    return new NewAttributes(
        mode, newUid, newGid, sizeBytes, accessed, modified, created, changed, dosAttributes, acl);
  }

  public NewAttributes withSize(long value) {
    return new NewAttributes(
        mode, uid, gid, value, accessed, modified, created, changed, dosAttributes, acl);
  }

  public NewAttributes withoutSize() {
    return new NewAttributes(
        mode, uid, gid, null, accessed, modified, created, changed, dosAttributes, acl);
  }

  public NewAttributes withTimes(@Nullable Instant newAccessed, @Nullable Instant newModified) {
    return new NewAttributes(
        mode, uid, gid, sizeBytes, newAccessed, newModified, created, changed, dosAttributes, acl);
  }

  public NewAttributes withOtherTimes(@Nullable Instant newCreated, @Nullable Instant newChanged) {
    return new NewAttributes(
        mode, uid, gid, sizeBytes, accessed, modified, newCreated, newChanged, dosAttributes, acl);
  }

  public NewAttributes withDosAttributes(int value) {
    return new NewAttributes(
        mode, uid, gid, sizeBytes, accessed, modified, created, changed, value, acl);
  }

  public NewAttributes withAcl(Acl value) {
    return new NewAttributes(
        mode, uid, gid, sizeBytes, accessed, modified, created, changed, dosAttributes, value);
  }
}
