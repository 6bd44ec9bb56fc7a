package cairn.api.disk;

import java.lang.foreign.MemorySegment;

/** A place on a device, and the memory that is read from it or written to it. */
public record Extent(long offsetBytes, MemorySegment memory) {}
