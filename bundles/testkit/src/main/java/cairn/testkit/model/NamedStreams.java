package cairn.testkit.model;

import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The named streams of one file. Of each, only the handle, the size and the data are its own. */
record NamedStreams(Handle directory, Map<FileName, Node> byName) {
  NamedStreams(Handle directory) {
    this(directory, new LinkedHashMap<>());
  }

  Node get(FileName name) {
    return Objects.requireNonNull(byName.get(name));
  }

  NamedStreams copyAs(UnaryOperator<Handle> handles) {
    var copy = new NamedStreams(handles.apply(directory));
    byName.forEach((name, stream) -> copy.byName.put(name, stream.copyAs(handles)));
    return copy;
  }

  /** How the filer's streams differ from these; null if they agree. */
  @Nullable String difference(NamedStreams actual) {
    if (!isAs(directory, actual.directory) || !byName.keySet().equals(actual.byName.keySet())) {
      return " has the streams " + actual.byName.keySet() + " in " + actual.directory;
    }
    for (FileName name : byName.keySet()) {
      Node wanted = get(name);
      Node found = actual.get(name);
      if (!isAs(wanted.handle, found.handle)
          || wanted.sizeBytes != found.sizeBytes
          || wanted.data.difference(found.data) >= 0) {
        return ":" + name + " has the wrong handle, size or bytes";
      }
    }
    return null;
  }

  private static boolean isAs(Handle wanted, Handle found) {
    return !Model.isKnown(wanted) || wanted.equals(found);
  }
}
