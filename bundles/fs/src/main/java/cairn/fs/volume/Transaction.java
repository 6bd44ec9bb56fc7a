package cairn.fs.volume;

import cairn.api.coherence.AccessArbiter;
import cairn.api.coherence.Change;
import cairn.fs.cache.BlockArena;
import cairn.fs.layer.Effect;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The files that one attempt at one request has read and changed. */
public final class Transaction {
  private final VolumeView view;
  private final Map<Long, StagedFile> files = new LinkedHashMap<>(8);
  private final List<Change> nameChanges = new ArrayList<>(0);
  private @Nullable List<AccessArbiter.Use> uses;
  private long requestId;
  private boolean deletion;
  private boolean undoing;

  public Transaction(VolumeView view) {
    this.view = view;
  }

  public VolumeView view() {
    return view;
  }

  public StagedFile file(long number) {
    StagedFile file = files.get(number);
    if (file == null) {
      file = new StagedFile(view, number);
      files.put(number, file);
    }
    return file;
  }

  /** The files that it has looked at. */
  public Collection<StagedFile> files() {
    return files.values();
  }

  /** Notes a change to a directory, for watches. */
  public void note(Change change) {
    nameChanges.add(change);
  }

  public List<Change> nameChanges() {
    return nameChanges;
  }

  /** Has the uses of files gathered from now on, in the list that it returns. */
  public List<AccessArbiter.Use> gatherUses() {
    uses = new ArrayList<>(2);
    return uses;
  }

  /** Null if nobody is interested. */
  public @Nullable List<AccessArbiter.Use> uses() {
    return uses;
  }

  /** Has the id of a request that changes a directory stored with its effects. */
  public void remember(long id) {
    requestId = id;
  }

  /** 0 for none. */
  public long requestId() {
    return requestId;
  }

  /** Says that the request is there to give space back, so it may use the last reserve. */
  public void markDeletion() {
    deletion = true;
  }

  /** Says that it is {@link cairn.api.fs.Caller#UNDOING}'s. */
  public void markUndoing() {
    undoing = true;
  }

  public boolean isUndoing() {
    return undoing;
  }

  /** Whether it points a file at blocks that exist already. */
  public boolean shares() {
    for (StagedFile file : files.values()) {
      if (file.shares()) {
        return true;
      }
    }
    return false;
  }

  public boolean isDeletion() {
    return deletion;
  }

  /** Whether it adds a file, or a block where there was none. This may need blocks from disk. */
  public boolean grows() {
    return files.values().stream().anyMatch(StagedFile::grows);
  }

  /** The changes. They refer to the request's buffer until {@link #copyData} has been called. */
  public List<Effect> effects() {
    List<Effect> effects = new ArrayList<>();
    for (StagedFile file : files.values()) {
      file.addEffects(effects);
    }
    return effects;
  }

  /** Gives effects data of their own, once they are sure to be applied. */
  public static void copyData(List<Effect> effects, BlockArena arena) {
    for (Effect effect : effects) {
      if (effect instanceof Effect.Data data) {
        StagedFile.copyData(data, arena);
      }
    }
  }
}
