package cairn.mirror.archive;

import cairn.mirror.protocol.Catalog;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a file has.
 *
 * @param key the fingerprint of the filer that stored it, by which later updates find that peer
 * @param base the snapshot that the destination must show; null for a baseline
 * @param sections how many snapshots follow
 */
public record Manifest(String key, Catalog catalog, @Nullable UUID base, int sections) {
  public Manifest {
    Objects.requireNonNull(catalog.newest());
    if (!key.matches("[0-9a-f]{64}") || sections < 1 || catalog.source().volumeId() == 0) {
      throw new IllegalArgumentException("not a manifest");
    }
  }
}
