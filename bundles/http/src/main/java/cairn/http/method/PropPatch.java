package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_OK;

import cairn.api.fs.Right;
import cairn.http.dav.DeadProperties;
import cairn.http.dav.LiveProperty;
import cairn.http.dav.MultiStatus;
import cairn.http.dav.Xml;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/** PROPPATCH. All of its changes are made, or none. */
final class PropPatch {
  private static final int FAILED_DEPENDENCY = 424;

  private PropPatch() {}

  static void serve(Call call) throws IOException {
    Resource found = call.toChange();
    Map<QName, Optional<String>> changes = parse(call);
    boolean possible =
        changes.keySet().stream().allMatch(name -> LiveProperty.named(name).isEmpty());
    call.methods.turns.take(
        found.handle(),
        () -> {
          Resource resource = call.toChange();
          call.methods.locks.requireContents(resource, call.keys());
          // Who could not read the others would wipe them out.
          call.files.require(resource.handle(), Right.READ);
          call.files.require(resource.handle(), Right.WRITE);
          if (possible) {
            var store = new DeadProperties(call.files);
            Map<QName, String> properties = store.read(resource.existing());
            changes.forEach(
                (name, value) -> properties.compute(name, (_, _) -> value.orElse(null)));
            store.write(resource.existing(), properties.values());
          }
          return possible;
        });
    Map<Integer, List<String>> byStatus = new TreeMap<>();
    for (QName name : changes.keySet()) {
      int status =
          possible
              ? SC_OK
              : LiveProperty.named(name).isPresent() ? SC_FORBIDDEN : FAILED_DEPENDENCY;
      byStatus.computeIfAbsent(status, _ -> new ArrayList<>()).add(Xml.empty(name));
    }
    var reply = new MultiStatus(call.response);
    reply.add(found.href(), byStatus);
    reply.end();
  }

  /** The last word on each property: its XML, or none to remove it. */
  private static Map<QName, Optional<String>> parse(Call call) throws IOException {
    Map<QName, Optional<String>> changes = new LinkedHashMap<>();
    int leftCharacters = Xml.MAX_BYTES;
    for (Element step : call.body("propertyupdate").map(Xml::children).orElse(List.of())) {
      boolean sets = Xml.is(step, "set");
      if (sets || Xml.is(step, "remove")) {
        for (Element property : Xml.child(step, "prop").map(Xml::children).orElse(List.of())) {
          String value = Xml.format(property, leftCharacters);
          leftCharacters -= value.length();
          changes.put(Xml.nameOf(property), sets ? Optional.of(value) : Optional.empty());
        }
      }
    }
    if (changes.isEmpty() || changes.size() > PropFind.MAX_PROPERTIES) {
      throw new Refusal(
          SC_BAD_REQUEST,
          "a propertyupdate changes 1 to " + PropFind.MAX_PROPERTIES + " properties");
    }
    return changes;
  }
}
