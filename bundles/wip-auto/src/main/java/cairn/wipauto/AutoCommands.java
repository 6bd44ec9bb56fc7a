package cairn.wipauto;

import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import cairn.api.storage.Volumes;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code wip auto}. It is apart from the policy, which must not wait for the file system. */
@Component
public final class AutoCommands implements CommandSet {
  private record Row(String path) {}

  private final AutoPolicy policy;
  private final Volumes volumes;
  private final FileService files;

  @Activate
  public AutoCommands(
      @Reference AutoPolicy policy, @Reference Volumes volumes, @Reference FileService files) {
    this.policy = policy;
    this.volumes = volumes;
    this.files = files;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("wip auto", "Show the unmarked files that wip-auto writes in place")
            .lists(Row.class, _ -> rows()));
  }

  private List<Row> rows() {
    return policy.adopted().stream()
        .filter(this::exists)
        .flatMap(this::path)
        .map(Row::new)
        .sorted(Comparator.comparing(Row::path))
        .toList();
  }

  private boolean exists(Handle file) {
    return files
        .submit(Caller.SYSTEM, new FileRequest.GetAttributes(file))
        .handle((_, refusal) -> refusal == null)
        .join();
  }

  private Stream<String> path(Handle file) {
    return volumes.find(file.volumeId()).stream()
        .flatMap(volume -> volumes.paths(volume.name(), file.inode()).stream().limit(1));
  }
}
