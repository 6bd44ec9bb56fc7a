package cairn.fs.service;

import cairn.api.fs.FileService;
import cairn.api.node.Ready;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Says that the bundle's services answer, and which aggregates do not. */
@Component(
    reference = {
      @Reference(name = "files", service = FileService.class),
      @Reference(name = "volumes", service = Volumes.class),
      @Reference(name = "settings", service = VolumeSettings.class)
    })
public final class FsReady implements Ready {
  private final Aggregates aggregates;

  @Activate
  public FsReady(@Reference Aggregates aggregates) {
    this.aggregates = aggregates;
  }

  @Override
  public String module() {
    return "fs";
  }

  @Override
  public String howToConnect() {
    return aggregates.list().stream()
        .filter(aggregate -> aggregate.problem() != null)
        .map(
            aggregate ->
                "Aggregate " + aggregate.name() + " does not serve: " + aggregate.problem())
        .collect(Collectors.joining("\n"));
  }
}
