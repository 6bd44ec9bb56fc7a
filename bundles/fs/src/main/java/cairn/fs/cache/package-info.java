/**
 * Memory off the heap: the block cache, and buffers for dirty blocks and for I/O.
 *
 * <p>Nothing is ever pinned in the cache. Bytes are copied in and out under a shard's lock, so
 * eviction never waits and a reader cannot hold a block too long. A block is known by its pvbn and
 * checksum, and whoever writes a pvbn puts the new contents here.
 *
 * <p>A request first runs against the cache alone. What it lacks is reported by {@link
 * cairn.fs.cache.CacheMiss}, loaded with no lock held, and the request runs again.
 */
@NullMarked
package cairn.fs.cache;

import org.jspecify.annotations.NullMarked;
