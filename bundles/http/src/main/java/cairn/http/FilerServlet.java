package cairn.http;

import cairn.api.node.Counters;
import cairn.http.method.Methods;
import jakarta.servlet.GenericServlet;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import org.osgi.service.condition.Condition;

/**
 * Takes every request that no other servlet wants, and says to try again while no file is served.
 */
@Component(
    service = {Servlet.class, Counters.class},
    immediate = true,
    property = "osgi.http.whiteboard.servlet.pattern=/")
public final class FilerServlet extends GenericServlet implements Counters {
  private static final long serialVersionUID = 1;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  transient volatile @Nullable Methods methods;

  private final transient BundleContext context;
  private final LongAdder requests = new LongAdder();
  private transient @Nullable ServiceRegistration<Condition> serving;

  @Activate
  public FilerServlet(BundleContext context) {
    this.context = context;
  }

  @Override
  public void init() {
    serving =
        context.registerService(
            Condition.class,
            Condition.INSTANCE,
            FrameworkUtil.asDictionary(Map.of(Condition.CONDITION_ID, HttpReady.SERVING)));
  }

  @Override
  public void service(ServletRequest request, ServletResponse response) throws IOException {
    requests.increment();
    Methods.serve((HttpServletRequest) request, (HttpServletResponse) response, methods);
  }

  @Override
  public void destroy() {
    if (serving != null) {
      serving.unregister();
    }
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(HTTP_OPERATIONS, requests.sum());
  }
}
