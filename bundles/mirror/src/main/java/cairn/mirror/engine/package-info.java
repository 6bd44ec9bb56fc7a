/**
 * What a volume mirror and a qtree mirror each provide: turning the difference between two
 * snapshots into frames, and frames into a copy. Holds, negotiation, checkpoints, the link and the
 * switch that shows the result are the same for both, and are not an engine's business.
 *
 * <p>Between two steps of its engine, the source notes that engine's position in a registry under a
 * new number, and puts the number in the stream. When it arrives, the destination stores it with
 * its own engine's state, in a consistency point that also has all that came before. After a break
 * both engines are opened again at the newest number that both sides have. The destination may have
 * applied any number of the frames behind it, so <em>applying frames again must do no harm</em>.
 */
@NullMarked
package cairn.mirror.engine;

import org.jspecify.annotations.NullMarked;
