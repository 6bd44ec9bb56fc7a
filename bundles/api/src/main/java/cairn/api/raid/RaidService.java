package cairn.api.raid;

import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/** Assembles arrays from the disks' labels. An exception's message is fit for an administrator. */
@ProviderType
public interface RaidService {
  /** An array that at least one disk belongs to. */
  record Found(UUID id, String name) {}

  /** The arrays on the attached disks, open or not. */
  List<Found> find() throws IOException;

  /** The disks that are in no array and have not failed. */
  List<String> spares();

  /**
   * Opens an array, and finishes the partial-stripe writes that a power cut interrupted. If too
   * many disks are missing it throws and changes nothing, so that they can be brought back.
   *
   * @param readOnly whether no disk may be written, not even for a repair
   */
  RaidArray open(UUID id, boolean readOnly) throws IOException;

  /** The root that {@link #open} would find, or its refusal. It changes nothing. */
  byte[] root(UUID id) throws IOException;

  /**
   * Makes and opens an array. A power cut leaves either the whole array or spare disks.
   *
   * @param force whether to take disks that hold foreign data
   */
  RaidArray create(
      UUID id, String name, RaidLevel level, List<String> disks, boolean force, byte[] root)
      throws IOException;

  /** Turns the disks of an array that is not open into spares. */
  void destroy(UUID id) throws IOException;
}
