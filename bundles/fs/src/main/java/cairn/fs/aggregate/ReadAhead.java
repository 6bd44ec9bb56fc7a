package cairn.fs.aggregate;

import cairn.api.fs.Handle;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.operation.Context;
import cairn.fs.volume.StagedFile;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Notices files that are read from disk in sequence, and fetches what comes next. The distance
 * grows with the run. Any thread may call it.
 */
final class ReadAhead {
  private static final int STREAMS = 256;
  private static final long MAX_CHUNK_BLOCKS = 256;
  private static final long MAX_AHEAD_BLOCKS = 4096;

  /** Clients send reads out of order: so many of their lengths away is still in sequence. */
  private static final long SLACK_READS = 16;

  private static final int MIN_RUN_READS = 3;

  private final RequestRunner runner;
  private final long maxAheadBlocks;
  private final AtomicReferenceArray<@Nullable Stream> streams =
      new AtomicReferenceArray<>(STREAMS);

  ReadAhead(RequestRunner runner, long cacheBytes) {
    this.runner = runner;
    maxAheadBlocks = Math.clamp(cacheBytes / Blocks.BYTES / 64, 4, MAX_AHEAD_BLOCKS);
  }

  /** Hears of a read. Returns null, or the fetches under way that overlap it. */
  @Nullable CompletableFuture<?> observe(
      MountedVolume volume, Handle file, long offset, int length, long size, boolean cold) {
    int place = Long.hashCode(file.inode() ^ file.volumeId()) & (STREAMS - 1);
    Stream stream = streams.get(place);
    if (stream == null || !stream.file.equals(file)) {
      if (!cold) {
        return null;
      }
      stream = new Stream(volume, file, place);
      streams.set(place, stream);
    }
    return stream.read(
        offset / Blocks.BYTES, Blocks.covering(offset + length), Blocks.covering(size), cold);
  }

  /** Asks for blocks, and returns whether any was not in memory. */
  private static boolean defer(Context context, Handle handle, long fromFbn, long toFbn) {
    StagedFile file = context.reach(handle).file(handle);
    file.blocks().expect(toFbn - fromFbn);
    for (long fbn = fromFbn; fbn < toFbn && !file.inode().has(Inode.INLINE_FLAG); fbn++) {
      file.blocks().readOrDefer(fbn, 0, MemorySegment.NULL);
    }
    return !context.transaction().view().deferred().isEmpty();
  }

  private record Chunk(long fromFbn, long toFbn, CompletableFuture<Void> fetched) {}

  private final class Stream {
    private final MountedVolume volume;
    private final Handle file;
    private final int place;
    private final TreeMap<Long, Chunk> underWay = new TreeMap<>();
    private long nextFbn;
    private long aheadFbn;
    private long runReads;

    Stream(MountedVolume volume, Handle file, int place) {
      this.volume = volume;
      this.file = file;
      this.place = place;
    }

    @Nullable CompletableFuture<?> read(long fromFbn, long toFbn, long endFbn, boolean cold) {
      List<Chunk> planned;
      CompletableFuture<?>[] overlapping;
      synchronized (this) {
        overlapping =
            underWay.headMap(toFbn).values().stream()
                .filter(chunk -> cold && chunk.toFbn() > fromFbn)
                .map(Chunk::fetched)
                .toArray(CompletableFuture<?>[]::new);
        planned = plan(fromFbn, toFbn, endFbn);
      }
      planned.forEach(this::fetch);
      return overlapping.length == 0 ? null : CompletableFuture.allOf(overlapping);
    }

    private List<Chunk> plan(long fromFbn, long toFbn, long endFbn) {
      long length = toFbn - fromFbn;
      boolean inSequence = Math.abs(fromFbn - nextFbn) <= SLACK_READS * length;
      runReads = inSequence ? runReads + 1 : 1;
      nextFbn = inSequence ? Math.max(nextFbn, toFbn) : toFbn;
      aheadFbn = inSequence ? Math.max(aheadFbn, nextFbn) : nextFbn;
      List<Chunk> planned = new ArrayList<>();
      long distance = Math.min(maxAheadBlocks, 2 * runReads * length);
      long step = Math.clamp(distance / 2, 1, MAX_CHUNK_BLOCKS);
      while (runReads >= MIN_RUN_READS
          && aheadFbn < endFbn
          && aheadFbn + step <= nextFbn + distance
          && underWay.size() < 2 * MAX_AHEAD_BLOCKS / MAX_CHUNK_BLOCKS) {
        var chunk =
            new Chunk(aheadFbn, Math.min(endFbn, aheadFbn + step), new CompletableFuture<>());
        underWay.put(aheadFbn, chunk);
        planned.add(chunk);
        aheadFbn = chunk.toFbn();
      }
      return planned;
    }

    private void fetch(Chunk chunk) {
      runner
          .run(
              Job.reading(volume, context -> defer(context, file, chunk.fromFbn(), chunk.toFbn())),
              _ -> {})
          .whenComplete(
              (needed, _) -> {
                synchronized (this) {
                  underWay.remove(chunk.fromFbn(), chunk);
                }
                if (!Boolean.TRUE.equals(needed)) {
                  streams.compareAndSet(place, this, null);
                }
                chunk.fetched().complete(null);
              });
    }
  }
}
