package cairn.testkit.model;

import cairn.api.fs.FileService;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.concurrent.CompletableFuture;

/** The running filer that is held to the model. */
public interface Filer {
  /** The one aggregate. */
  String AGGREGATE = "aggr0";

  FileService files();

  Volumes volumes();

  Aggregates aggregates();

  VolumeSettings settings();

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
