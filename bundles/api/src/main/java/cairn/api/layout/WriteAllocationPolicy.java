package cairn.api.layout;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A whiteboard service that decides where written blocks are to lie. Each consistency point asks
 * the one with the highest service ranking: first which files it wants, then about their blocks.
 * Every written block gets a new vvbn, whatever the answer.
 *
 * <p>A policy cannot lose data. One that throws, takes more than ten seconds, or gives an answer
 * that would harm another file or a snapshot, is set aside until it is registered again. Those
 * blocks go anywhere, and the next policy in rank takes over.
 *
 * <p>Several threads may ask at once. A policy must not call the file system while it answers,
 * since the consistency point is waiting for it.
 */
@ConsumerType
public interface WriteAllocationPolicy {
  /** The service property with the name that {@code policy show} and events use. */
  String NAME = "cairn.policy.name";

  /** Smaller files are offered only if they are marked. */
  long MIN_UNMARKED_BYTES = 1 << 20;

  /** Whether {@link #place} is to be asked about this file's blocks. If not, they go anywhere. */
  boolean selects(WrittenFile file);

  /**
   * Places blocks of a file that it has selected.
   *
   * @param blocks in the order of their fbns
   * @return one placement for each
   */
  List<Placement> place(WrittenFile file, List<WrittenBlock> blocks);
}
