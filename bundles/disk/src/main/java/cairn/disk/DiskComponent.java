package cairn.disk;

import cairn.api.disk.Disks;
import cairn.api.node.Counters;
import cairn.api.node.Events;
import cairn.api.node.Node;
import java.io.IOException;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Capability;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Offers the disks in the home's {@code disks/}, or refuses the boot and offers nothing. */
@Component(service = {})
@Capability(
    namespace = "osgi.service",
    attribute = "objectClass:List<String>=\"cairn.api.disk.Disks\"",
    effective = "active")
public final class DiskComponent {

  private @Nullable DiskShelf shelf;
  private @Nullable ServiceRegistration<?> registration;

  @Activate
  public DiskComponent(BundleContext context, @Reference Node node, @Reference Events events) {
    try {
      shelf = DiskShelf.open(node.home().resolve("disks"), false, new SecureRandom(), events);
      String[] services = {Disks.class.getName(), Counters.class.getName()};
      registration = context.registerService(services, shelf, null);
    } catch (IOException e) {
      node.refuseBoot(String.valueOf(e.getMessage()));
    }
  }

  @Deactivate
  void deactivate() throws IOException {
    if (registration != null) {
      registration.unregister();
    }
    if (shelf != null) {
      shelf.close();
    }
  }
}
