package cairn.api.snapshot;

import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of a volume or an aggregate.
 *
 * @param id the number in its file handles; a later snapshot of the same volume has a higher one
 * @param lockedUntil null if it was never locked; it may have passed
 * @param holds who needs it kept, such as a mirror
 * @param clones the volumes whose base it is
 * @param referencedBytes all that it shows, whoever else has those blocks too
 */
public record Snapshot(
    long id,
    UUID uuid,
    String name,
    Instant created,
    @Nullable Instant lockedUntil,
    Set<String> holds,
    Set<String> clones,
    long referencedBytes) {}
