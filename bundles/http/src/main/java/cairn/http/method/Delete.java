package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_NO_CONTENT;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
import cairn.http.dav.MultiStatus;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** DELETE. It goes on past a member that cannot be removed, and names the first few. */
final class Delete {
  private static final int MAX_NAMED = 100;

  private final Map<String, Integer> failures = new LinkedHashMap<>();
  private final Call call;

  Delete(Call call) {
    this.call = call;
  }

  static void serve(Call call) throws IOException {
    var delete = new Delete(call);
    boolean gone =
        call.inTurn(
            call.resource(),
            () -> {
              Resource resource = call.toChange();
              resource.existing();
              if (resource.isDirectory()) {
                call.depth("infinity");
              }
              call.methods.locks.requireName(resource, call.keys());
              return delete.remove(resource);
            });
    if (gone) {
      call.response.setStatus(SC_NO_CONTENT);
    } else {
      var reply = new MultiStatus(call.response);
      delete.failures.forEach(reply::add);
      reply.end();
    }
  }

  /**
   * Returns false if a member stays. A directory that could not go itself keeps all of its members.
   */
  boolean remove(Resource resource) {
    var request =
        new FileRequest.Remove(
            resource.directory(), resource.name(), resource.isDirectory(), resource.handle());
    if (resource.isDirectory()) {
      int rights = call.files.ask(new FileRequest.GetRights(resource.handle(), false)).mask();
      if ((rights & AccessMask.DELETE) == 0) {
        throw Refusal.of(FileError.ACCESS_DENIED);
      }
      if (!removeMembers(resource)) {
        return false;
      }
    }
    call.methods.locks.vacate(
        List.of(resource), call.keys(), () -> call.files.askUnless(FileError.NOT_FOUND, request));
    return true;
  }

  private boolean removeMembers(Resource directory) {
    boolean empty = true;
    for (Iterator<Reply.Entry> entries = call.files.list(directory.handle(), false).iterator();
        entries.hasNext(); ) {
      FileName name = entries.next().name();
      // The listing may be old, and what has been moved away since must be spared.
      Resource member =
          directory.child(name, call.files.find(directory.handle(), name).orElse(null));
      try {
        if (member.exists() && call.methods.resolver.shares().at(member.handle()).isPresent()) {
          throw Refusal.of(FileError.ACCESS_DENIED);
        }
        empty &= !member.exists() || remove(member);
      } catch (Refusal refusal) {
        empty = false;
        if (failures.size() < MAX_NAMED) {
          failures.put(member.href(), refusal.status());
        }
      }
    }
    return empty;
  }
}
