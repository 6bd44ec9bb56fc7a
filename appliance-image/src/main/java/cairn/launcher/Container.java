package cairn.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.felix.framework.FrameworkFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.service.condition.Condition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One life of the OSGi framework, from installing the bundles to the end of the halt. */
final class Container {
  private static final Logger LOG = LoggerFactory.getLogger(Container.class);

  /** A halt that a dead disk holds up is given up. The log has all that was acknowledged. */
  private static final Duration HALT_PATIENCE = Duration.ofMinutes(5);

  private static final Duration POLL = Duration.ofSeconds(10);

  private final RunDescriptor descriptor;
  private final Framework framework;
  private volatile @Nullable String refusal;
  private volatile boolean stopWanted;

  Container(RunDescriptor descriptor, Map<String, String> properties) {
    this.descriptor = descriptor;
    String top = Integer.toString(descriptor.topLevel());
    properties.put(Constants.FRAMEWORK_BEGINNING_STARTLEVEL, top);
    properties.put("felix.fileinstall.active.level", top);
    framework = new FrameworkFactory().newFramework(properties);
  }

  /** Returns when the filer has halted. */
  void serve() throws Refusal, IOException, InterruptedException {
    try {
      framework.init();
      framework.adapt(FrameworkStartLevel.class).setInitialBundleStartLevel(descriptor.topLevel());
      offerServices(framework.getBundleContext());
      List<Bundle> bundles = install(framework.getBundleContext());
      framework.getBundleContext().addBundleListener(new DeployedPolicies(framework, descriptor));
      Runtime.getRuntime().addShutdownHook(new Thread(this::haltOnSignal, "cairn-signal"));
      framework.start();
      if (stopWanted) {
        stop(); // A stop that came just before the start was undone by it.
      }
      for (Bundle bundle : bundles) {
        startAgainIfFailed(bundle);
      }
    } catch (BundleException e) {
      LOG.error("The framework could not start", e);
      refuse("cannot start: " + e.getMessage() + (e.getCause() == null ? "" : ": " + e.getCause()));
    }
    awaitHalt();
    String line = refusal;
    if (line != null) {
      throw new Refusal(line);
    }
  }

  private void offerServices(BundleContext context) {
    Consumer<String> refuse = this::refuse;
    context.registerService(
        Consumer.class, refuse, FrameworkUtil.asDictionary(Map.of("cairn.launcher", "refusal")));
    if (Boolean.getBoolean("cairn.terminal")) {
      context.registerService(
          Condition.class,
          Condition.INSTANCE,
          FrameworkUtil.asDictionary(Map.of(Condition.CONDITION_ID, "cairn.terminal")));
    }
  }

  /** Returns the bundles that are to start with the framework. */
  private List<Bundle> install(BundleContext context) throws BundleException, IOException {
    List<Bundle> bundles = new ArrayList<>();
    for (Path file : descriptor.bundles()) {
      Bundle bundle =
          context.installBundle("reference:file:" + file.toString().replace("%", "%25"));
      bundle.adapt(BundleStartLevel.class).setStartLevel(descriptor.startLevel(file));
      if ((bundle.adapt(BundleRevision.class).getTypes() & BundleRevision.TYPE_FRAGMENT) == 0) {
        bundle.start();
        bundles.add(bundle);
      }
    }
    return bundles;
  }

  /** The framework passes over a bundle that fails. Starting it by hand throws the reason. */
  private void startAgainIfFailed(Bundle bundle) throws BundleException {
    if (bundle.getState() == Bundle.INSTALLED && framework.getState() == Bundle.ACTIVE) {
      bundle.start();
    }
  }

  private void refuse(String line) {
    if (refusal == null) {
      refusal = line;
    }
    stop();
  }

  private void stop() {
    stopWanted = true;
    try {
      framework.stop();
    } catch (BundleException e) {
      LOG.error("The framework could not stop", e);
    }
  }

  /** The JVM would exit as soon as this returned. The main thread ends it after the halt. */
  private void haltOnSignal() {
    LOG.info("Halting on a signal");
    stop();
    while (true) {
      LockSupport.park();
    }
  }

  private void awaitHalt() throws InterruptedException, Refusal {
    Duration halting = Duration.ZERO;
    while (framework.waitForStop(POLL.toMillis()).getType() == FrameworkEvent.WAIT_TIMEDOUT) {
      if (framework.getState() == Bundle.STOPPING) {
        halting = halting.plus(POLL);
      }
      if (halting.compareTo(HALT_PATIENCE) > 0) {
        throw new Refusal("gave up waiting for the halt; the next boot will replay the log");
      }
    }
  }
}
