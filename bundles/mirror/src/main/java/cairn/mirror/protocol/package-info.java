/**
 * What a destination and a source say to each other. The destination always asks, and each answer
 * is a stream of its own: an {@code ANSWER} frame, perhaps the frames of an engine, and {@code
 * END}. Every request can be made again, so either side may die at any moment.
 *
 * <p>Messages are records in JSON. Their constructors hold the limits on what a peer may send.
 */
@NullMarked
package cairn.mirror.protocol;

import org.jspecify.annotations.NullMarked;
