package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_NOT_FOUND;
import static jakarta.servlet.http.HttpServletResponse.SC_OK;

import cairn.api.fs.FileError;
import cairn.api.fs.Reply;
import cairn.http.dav.DeadProperties;
import cairn.http.dav.LiveProperty;
import cairn.http.dav.MultiStatus;
import cairn.http.dav.Xml;
import cairn.http.resource.Draft;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * PROPFIND, of one resource or of a directory's entries too. It leaves out {@code .snapshot}, which
 * a sync tool would copy or try to delete.
 *
 * @param named the properties that are asked for by name
 * @param all whether to add those that the resource has
 */
record PropFind(Call call, Set<QName> named, boolean all, boolean withValues) {
  static final int MAX_PROPERTIES = 256;

  static void serve(Call call) throws IOException {
    Resource resource = call.checked(call.resource());
    resource.existing();
    PropFind find = parse(call);
    String depth = call.depth("0", "1", "infinity");
    if (resource.isDirectory() && depth.equals("infinity")) {
      throw Refusal.violating(SC_FORBIDDEN, "<D:propfind-finite-depth/>");
    }
    Stream<Reply.Entry> entries =
        resource.isDirectory() && depth.equals("1")
            ? call.files.list(resource.handle(), false)
            : Stream.empty();
    var reply = new MultiStatus(call.response);
    reply.add(resource.href(), find.describe(resource));
    entries
        .filter(entry -> Draft.isShown(call.files, resource, entry))
        .forEach(entry -> find.add(reply, resource, entry));
    reply.end();
  }

  private static PropFind parse(Call call) throws IOException {
    Element body = call.body("propfind").orElse(null);
    if (body == null) {
      return new PropFind(call, Set.of(), true, true);
    }
    boolean namesOnly = Xml.child(body, "propname").isPresent();
    boolean all = namesOnly || Xml.child(body, "allprop").isPresent();
    Optional<Element> list = Xml.child(body, all ? "include" : "prop");
    Set<QName> named = new LinkedHashSet<>();
    list.ifPresent(
        parent -> Xml.children(parent).forEach(element -> named.add(Xml.nameOf(element))));
    if ((!all && list.isEmpty()) || named.size() > MAX_PROPERTIES) {
      throw new Refusal(
          SC_BAD_REQUEST,
          "a propfind asks for all properties, their names, or up to " + MAX_PROPERTIES);
    }
    return new PropFind(call, named, all, !namesOnly);
  }

  private void add(MultiStatus reply, Resource directory, Reply.Entry entry) {
    Resource member = directory.child(entry.name(), entry.attributes());
    if (!member.exists()) {
      // A listing that left it out would make a sync tool delete its copy.
      throw Refusal.of(FileError.ACCESS_DENIED);
    }
    reply.add(member.href(), describe(member));
  }

  private Map<Integer, List<String>> describe(Resource resource) {
    boolean wantsDead = all || named.stream().anyMatch(name -> LiveProperty.named(name).isEmpty());
    Map<QName, String> dead =
        wantsDead ? new DeadProperties(call.files).read(resource.existing()) : Map.of();
    Set<QName> names = new LinkedHashSet<>(named);
    if (all) {
      Arrays.stream(LiveProperty.values())
          .filter(live -> live.isListed() && live.appliesTo(resource))
          .forEach(live -> names.add(live.qualifiedName()));
      names.addAll(dead.keySet());
    }
    Map<Integer, List<String>> byStatus = new TreeMap<>();
    for (QName name : names) {
      String value =
          LiveProperty.named(name)
              .filter(live -> live.appliesTo(resource))
              .map(live -> live.format(resource, call.files, call.methods.locks))
              .orElse(dead.get(name));
      byStatus
          .computeIfAbsent(value == null ? SC_NOT_FOUND : SC_OK, _ -> new ArrayList<>())
          .add(value != null && withValues ? value : Xml.empty(name));
    }
    return byStatus;
  }
}
