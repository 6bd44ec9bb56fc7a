/**
 * The stream that carries every mirror, over a link or through a file.
 *
 * <p>It is a row of frames. Each has a header of 4 KiB that gives its type and length, so a reader
 * passes over types that it does not know. Checksums cover every byte. All the frames of a stream
 * carry its id, which whoever asked for it chose, and are numbered from 0; the last is {@link
 * cairn.mirror.stream.FrameTypes#END}. A stream that is damaged, cut, spliced or replayed is
 * therefore refused at the first frame that is wrong, before anybody acts on that frame.
 */
@NullMarked
package cairn.mirror.stream;

import org.jspecify.annotations.NullMarked;
