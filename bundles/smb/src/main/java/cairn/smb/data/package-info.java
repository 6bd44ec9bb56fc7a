/**
 * READ, WRITE, FLUSH and CLOSE.
 *
 * <p>A write is answered before it is durable, unless it or its open asks for write-through. FLUSH
 * and CLOSE are answered once all the open's writes are durable, and fail if one may not be.
 */
@NullMarked
package cairn.smb.data;

import org.jspecify.annotations.NullMarked;
