package cairn.shell.system;

import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Stops the framework, which stops the modules from the top down. Any thread may call it. */
@Component(service = Halt.class)
public final class Halt {
  private final Bundle framework;
  private volatile boolean begun;

  @Activate
  public Halt(BundleContext context) {
    framework = context.getBundle(0);
  }

  /** Returns at once. */
  public void begin() throws BundleException {
    begun = true;
    framework.stop();
  }

  /** Whether an administrator has asked for a halt. */
  public boolean hasBegun() {
    return begun;
  }
}
