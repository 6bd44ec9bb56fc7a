package cairn.mirror.protocol;

import cairn.api.snapshot.SnapshotStore;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a destination can ask. Snapshots are named by the UUIDs that they have at the source. */
public sealed interface Request {
  /** The most snapshots that one destination can have the source keep. */
  int MAX_KEPT = 64;

  /** The most checkpoints that a destination offers. */
  int MAX_CHECKPOINTS = 2;

  /** Spends a token, so that the source accepts the caller's key from now on. */
  record Join(String secret, String node) implements Request {
    public Join {
      Limits.text(secret, 64);
      Limits.text(node, 64);
    }

    @Override
    public String toString() {
      return "Join[" + node + "]";
    }
  }

  /**
   * Asks for a {@link Catalog}.
   *
   * @param fresh whether the source takes a snapshot first
   * @param everything whether a qtree's catalog has more than the newest and those to keep
   */
  record Survey(Subject subject, boolean fresh, boolean everything, List<UUID> keep)
      implements Request {
    public Survey {
      Objects.requireNonNull(subject);
      keep = Limits.list(keep, MAX_KEPT);
    }
  }

  /**
   * Asks for a snapshot. The answer is a {@link Begin}, and an engine's frames.
   *
   * @param keep what the source holds beside the snapshot; it lets go of all else
   * @param checkpoints those from which the destination can resume, the newest first
   * @param kibPerSecond 0 for no throttle
   */
  record Send(
      Subject subject,
      UUID snapshot,
      @Nullable UUID base,
      List<UUID> common,
      boolean remap,
      List<UUID> keep,
      List<Long> checkpoints,
      long kibPerSecond)
      implements Request {
    public Send {
      Objects.requireNonNull(subject);
      Objects.requireNonNull(snapshot);
      common = Limits.list(common, SnapshotStore.MAX_PER_VOLUME);
      keep = Limits.list(keep, MAX_KEPT);
      checkpoints = Limits.list(checkpoints, MAX_CHECKPOINTS);
    }
  }

  /** No transfer is under way any more: the source holds these and nothing else. */
  record Settle(Subject subject, List<UUID> keep) implements Request {
    public Settle {
      Objects.requireNonNull(subject);
      keep = Limits.list(keep, MAX_KEPT);
    }
  }

  /** The relationship is over: the source forgets it. */
  record Release(Subject subject) implements Request {
    public Release {
      Objects.requireNonNull(subject);
    }
  }

  /** Asks for the digests of all that a snapshot has. */
  record Digest(Subject subject, UUID snapshot) implements Request {
    public Digest {
      Objects.requireNonNull(subject);
      Objects.requireNonNull(snapshot);
    }
  }
}
