package cairn.launcher;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.namespace.PackageNamespace;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the write-allocation policies in {@code deploy/} start before {@code fs} and stop after it.
 * Otherwise the consistency points of a replay and of a halt would scatter their files.
 *
 * <p>A deployed bundle is taken for a policy if it imports the policies' package.
 */
final class DeployedPolicies implements SynchronousBundleListener {
  private static final Logger LOG = LoggerFactory.getLogger(DeployedPolicies.class);
  private static final String IMPORT = "(osgi.wiring.package=cairn.api.layout)";

  /** A policy that hangs while it starts delays the boot by no more than this. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Framework framework;
  private final int level;

  DeployedPolicies(Framework framework, RunDescriptor descriptor) {
    this.framework = framework;
    level = descriptor.startLevel("fs") - 1;
  }

  @Override
  public void bundleChanged(BundleEvent event) {
    Bundle bundle = event.getBundle();
    int type = event.getType();
    if ((type == BundleEvent.INSTALLED || type == BundleEvent.UPDATED) && isPolicy(bundle)) {
      bundle.adapt(BundleStartLevel.class).setStartLevel(level);
    } else if (type == BundleEvent.STARTING
        && "cairn.fs".equals(bundle.getSymbolicName())
        && framework.getState() == Bundle.STARTING) {
      startAll();
    }
  }

  private void startAll() {
    List<Bundle> policies =
        Arrays.stream(framework.getBundleContext().getBundles())
            .filter(DeployedPolicies::isPolicy)
            .toList();
    Thread starter =
        Thread.ofPlatform()
            .daemon()
            .name("cairn-policies")
            .start(() -> policies.forEach(this::start));
    try {
      if (!starter.join(PATIENCE)) {
        LOG.warn("A policy in deploy/ is slow to start, so the boot goes on without it");
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }

  /** Its services are constructed here, or {@code fs} would do that with no limit to its wait. */
  private void start(Bundle policy) {
    try {
      policy.start(Bundle.START_TRANSIENT);
      ServiceReference<?>[] services = policy.getRegisteredServices();
      if (services != null) {
        Arrays.stream(services).forEach(framework.getBundleContext()::getService);
      }
    } catch (BundleException e) {
      LOG.warn("The policy {} could not start before fs", policy.getLocation(), e);
    }
  }

  /** The shipped bundles are installed by reference. */
  private static boolean isPolicy(Bundle bundle) {
    BundleRevision revision = bundle.adapt(BundleRevision.class);
    return bundle.getLocation().startsWith("file:")
        && revision != null
        && revision.getDeclaredRequirements(PackageNamespace.PACKAGE_NAMESPACE).stream()
            .anyMatch(wanted -> wanted.getDirectives().getOrDefault("filter", "").contains(IMPORT));
  }
}
