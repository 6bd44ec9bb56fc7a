package cairn.appliance.nfs;

import cairn.appliance.Filer;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.List;

/** A new volume without a schedule, exported and mounted. In commands, {@code VOL} is its name. */
final class SnapshotVolume implements AutoCloseable {
  final String name;
  final String path;
  final Mount mount;

  private final Filer filer;

  SnapshotVolume(Filer filer, String name) throws Exception {
    this.filer = filer;
    this.name = name;
    path = "/vol/" + name;
    cmd(
        "vol create VOL aggr0 4g",
        "snap sched VOL 0 0 0",
        "exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/VOL");
    mount = new Mount(filer, path);
  }

  String cmd(String... lines) throws Exception {
    return filer.cmd(String.join("\n", lines).replace("VOL", name));
  }

  String refused(String line) throws Exception {
    return filer.attempt(line.replace("VOL", name)).refused();
  }

  /** The objects of a list, or the one object. */
  List<JsonObject> rows(String line) throws Exception {
    JsonElement result = filer.json(line.replace("VOL", name));
    List<JsonElement> all =
        result.isJsonArray() ? result.getAsJsonArray().asList() : List.of(result);
    return all.stream().map(JsonElement::getAsJsonObject).toList();
  }

  long number(String line, String key) throws Exception {
    return rows(line).getFirst().get(key).getAsLong();
  }

  @Override
  public void close() {
    mount.close();
  }
}
