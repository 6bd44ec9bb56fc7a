package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_CREATED;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_NO_CONTENT;
import static jakarta.servlet.http.HttpServletResponse.SC_PRECONDITION_FAILED;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.http.resource.Copier;
import cairn.http.resource.Draft;
import cairn.http.resource.Location;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.slf4j.LoggerFactory;

/**
 * COPY and MOVE. A copy is made whole under a draft's name and then moved. What is overwritten is
 * removed only once its successor has its name.
 */
record CopyMove(Call call, Resource source, String destination, boolean overwrite) {
  static void serve(Call call, boolean move) {
    String destination = call.request.getHeader("Destination");
    String overwrite = Objects.requireNonNullElse(call.request.getHeader("Overwrite"), "T");
    if (destination == null || !overwrite.matches("[TFtf]")) {
      throw new Refusal(SC_BAD_REQUEST, "the request needs a Destination, and Overwrite is T or F");
    }
    Resource source = call.checked(call.resource());
    source.existing();
    var transfer = new CopyMove(call, source, destination, overwrite.equalsIgnoreCase("T"));
    Resource target = transfer.admit();
    boolean deep =
        !source.isDirectory()
            || (move ? call.depth("infinity") : call.depth("0", "infinity")).equals("infinity");
    if (move) {
      call.methods.locks.requireName(source.writable(), call.keys());
      transfer.moveIn(source, target);
      return;
    }
    try (var draft = new Draft(call.files, target.directory())) {
      new Copier(call.files).copy(source.existing(), target.directory(), draft.name(), deep);
      transfer.moveIn(sibling(call, target, draft.name()), target);
    }
  }

  private Resource admit() {
    Resource target = call.resolve(destination).writable();
    target.directory();
    if (target.location().isWithin(source.location())
        || source.location().isWithin(target.location())
        || (target.exists() && target.handle().equals(source.handle()))) {
      throw new Refusal(
          SC_FORBIDDEN, "the source and the destination are one, or one is inside the other");
    }
    if (target.exists() && !overwrite) {
      throw new Refusal(SC_PRECONDITION_FAILED, "the destination exists");
    }
    call.methods.locks.requireName(target, call.keys());
    return target;
  }

  private void moveIn(Resource moved, Resource planned) {
    boolean replaced =
        call.inTurn(
            planned,
            () -> {
              call.checked(call.resource());
              Resource target = admit();
              call.methods.locks.vacate(
                  List.of(moved, target), call.keys(), () -> replace(moved, target));
              return target.exists();
            });
    call.response.setStatus(replaced ? SC_NO_CONTENT : SC_CREATED);
  }

  private void replace(Resource moved, Resource target) {
    if (!target.exists() || !(moved.isDirectory() || target.isDirectory())) {
      rename(moved, target, overwrite);
      return;
    }
    // A rename replaces only a file by a file. Listings show this name, should anything stay under
    // it.
    FileName aside = FileName.of(".cairn-replaced-" + UUID.randomUUID());
    rename(target, sibling(call, target, aside), false);
    Resource old = sibling(call, target, aside);
    try {
      rename(moved, target, false);
    } catch (Refusal refusal) {
      rename(old, target, false);
      throw refusal;
    }
    try {
      new Delete(call).remove(old);
    } catch (Refusal refusal) {
      LoggerFactory.getLogger(CopyMove.class)
          .debug("What was overwritten stays: {}", refusal.getMessage());
    }
  }

  private void rename(Resource from, Resource to, boolean replace) {
    call.files.ask(
        new FileRequest.Rename(
            from.directory(),
            from.name(),
            to.directory(),
            to.name(),
            from.handle(),
            replace,
            false));
  }

  private static Resource sibling(Call call, Resource resource, FileName name) {
    List<FileName> names = resource.location().names();
    Location location = new Location(names.subList(0, names.size() - 1)).child(name);
    return new Resource(
        location,
        resource.share(),
        resource.above(),
        call.files.find(resource.directory(), name).orElse(null),
        false);
  }
}
