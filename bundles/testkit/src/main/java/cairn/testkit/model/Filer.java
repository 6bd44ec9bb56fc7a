package cairn.testkit.model;

import cairn.api.fs.FileService;
import cairn.api.layout.FileLayouts;
import cairn.api.sharing.BlockSharing;
import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Luns;
import cairn.api.storage.Qtrees;
import cairn.api.storage.Quotas;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;

/** The running filer that is held to the model. */
public interface Filer {
  /** The one aggregate. */
  String AGGREGATE = "aggr0";

  /** See {@link #policyEra}. */
  long NO_ERA = -1;

  FileService files();

  Volumes volumes();

  Aggregates aggregates();

  VolumeSettings settings();

  SnapshotStore snapshots();

  AggregateSnapshotStore aggregateSnapshots();

  BlockSharing sharing();

  Qtrees qtrees();

  Quotas quotas();

  FileLayouts layouts();

  Luns luns();

  /**
   * A number that stays the same for as long as the shipped write-allocation policy is in force,
   * through any restart; {@link #NO_ERA} while it is not.
   */
  long policyEra();

  /** Completes, on a thread of the filer's, after about so many of its tasks. */
  CompletableFuture<Void> afterTasks(int tasks);

  /** Sets the filer's clock forward. */
  void skipTo(Instant time);

  /** Lets the filer work until the future is complete, and then joins it. */
  <T> T await(CompletableFuture<T> future);

  /** Whether the power is still on. What is answered after a cut reaches no client. */
  boolean powered();

  /** Whether a fault has been injected that the filer cannot hide from its clients. */
  boolean mayFail();

  /** Whether some blocks are beyond repair, so that a request may be refused with an I/O error. */
  boolean damaged();

  /** Whether the host has no room for the sparse disks to grow. */
  boolean hostFull();
}
