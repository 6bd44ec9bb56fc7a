package cairn.fs.layer;

import java.lang.foreign.MemorySegment;
import java.util.NavigableMap;
import java.util.UUID;

/** Blocks that have come from a mirror's source in one generation, by vvbn. They are not logged. */
public record Staged(UUID snapshot, NavigableMap<Long, MemorySegment> blocks) {}
