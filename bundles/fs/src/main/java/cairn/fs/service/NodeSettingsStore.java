package cairn.fs.service;

import cairn.api.storage.NodeSettings;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The settings that other bundles keep for the whole node. */
@Component(immediate = true)
public final class NodeSettingsStore implements NodeSettings {
  private final Mounts mounts;

  @Activate
  public NodeSettingsStore(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public Map<String, String> get() {
    return mounts.nodeCopies().get();
  }

  @Override
  public void update(UnaryOperator<Map<String, String>> change) {
    mounts.nodeCopies().update(change);
  }
}
