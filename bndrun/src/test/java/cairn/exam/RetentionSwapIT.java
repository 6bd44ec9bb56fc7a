package cairn.exam;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import cairn.api.snapshot.RetentionPolicy;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/** Policies come and go while the shipped schedule runs. */
@RunWith(PaxExam.class)
public class RetentionSwapIT {
  @Inject BundleContext context;

  @Configuration
  public Option[] configuration() throws IOException {
    return ShippedFiler.options();
  }

  @Test
  public void theBestPolicyDecides() throws Exception {
    long volumeId = filer().service(Volumes.class).find("vol0").orElseThrow().root().volumeId();
    SnapshotStore store = filer().service(SnapshotStore.class);
    assertEquals(List.of("keep-newest ACTIVE"), filer().policies("retention"));
    ServiceRegistration<?> second =
        register("drop-second", 1, series -> Set.of(series.snapshots().get(1).id()));
    long first = store.create(volumeId, "hourly.2001-01-01_0100").id();
    long doomed = store.create(volumeId, "hourly.2001-01-01_0200").id();

    missSlotsUntil(volumeId, () -> store.list(volumeId).stream().noneMatch(s -> s.id() == doomed));
    assertEquals(first, store.list(volumeId).getFirst().id());
    assertEquals(
        List.of("drop-second ACTIVE", "keep-newest STANDBY"), filer().policies("retention"));

    second.unregister();
    assertEquals(List.of("keep-newest ACTIVE"), filer().policies("retention"));
  }

  /** Stores what downtime leaves behind, so that a slot is due at once. */
  private void missSlotsUntil(long volumeId, BooleanSupplier done) throws InterruptedException {
    VolumeSettings settings = filer().service(VolumeSettings.class);
    long deadline = System.nanoTime() + MINUTES.toNanos(2);
    while (!done.getAsBoolean()) {
      assertTrue("retention runs", System.nanoTime() < deadline);
      settings.update(
          volumeId,
          old -> {
            Map<String, String> changed = new HashMap<>(old);
            changed.put("snapshot.schedule", "0 0 1");
            changed.put("snapshot.done-until", "2001-01-01T02:00");
            return changed;
          });
      Thread.sleep(100);
    }
  }

  private ServiceRegistration<?> register(String name, int ranking, RetentionPolicy policy) {
    Map<String, Object> properties =
        Map.of(RetentionPolicy.NAME, name, Constants.SERVICE_RANKING, ranking);
    return context.registerService(
        RetentionPolicy.class, policy, FrameworkUtil.asDictionary(properties));
  }

  private Inside filer() {
    return new Inside(context);
  }
}
