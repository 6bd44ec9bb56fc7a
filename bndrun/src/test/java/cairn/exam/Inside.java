package cairn.exam;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.junit.Assert.assertNotNull;

import cairn.api.node.PolicyPoint;
import java.util.Arrays;
import java.util.List;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.util.tracker.ServiceTracker;

/** The filer, as a test inside its framework sees it. */
record Inside(BundleContext context) {
  /** The tracker stays open, and so keeps the service in use, until the container ends. */
  <S> S service(Class<S> type) throws InterruptedException {
    var tracker = new ServiceTracker<S, S>(context, type, null);
    tracker.open();
    S service = tracker.waitForService(MINUTES.toMillis(1));
    assertNotNull(type.getName(), service);
    return service;
  }

  Bundle module(String name) {
    return Arrays.stream(context.getBundles())
        .filter(bundle -> bundle.getSymbolicName().equals("cairn." + name))
        .findFirst()
        .orElseThrow();
  }

  /** The name and state of each policy for one decision. */
  List<String> policies(String decision) throws InterruptedException, InvalidSyntaxException {
    service(PolicyPoint.class);
    return context.getServiceReferences(PolicyPoint.class, null).stream()
        .flatMap(point -> context.getService(point).policies().stream())
        .filter(policy -> policy.decides().equals(decision))
        .map(policy -> policy.name() + " " + policy.state())
        .toList();
  }
}
