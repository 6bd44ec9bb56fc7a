package cairn.snapshot.retention;

import cairn.api.snapshot.RetentionPolicy;
import cairn.api.snapshot.Snapshot;
import java.util.Set;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Component;

/** The default policy. It counts and never reads a time, so no clock can make it delete more. */
@Component(property = {RetentionPolicy.NAME + "=keep-newest", "service.ranking:Integer=-100"})
public final class KeepNewest implements RetentionPolicy {
  @Override
  public Set<Long> expired(Series series) {
    return series.snapshots().reversed().stream()
        .skip(series.keep())
        .map(Snapshot::id)
        .collect(Collectors.toSet());
  }
}
