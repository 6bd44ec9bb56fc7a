package cairn.appliance.mirror;

import cairn.appliance.Filer;
import cairn.appliance.nfs.Mount;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;

/** Two packaged filers. Closing kills both. */
final class TwoFilers implements AutoCloseable {
  static final int MIRROR_PORT = 10_566;

  final Filer source;
  final Filer destination;

  /** The second looks for its ports once the first has taken its own. */
  TwoFilers(Path folder) throws IOException, InterruptedException {
    source = Filer.boot(folder.resolve("source"));
    try {
      destination = Filer.boot(folder.resolve("destination"));
    } catch (IOException | InterruptedException | AssertionError e) {
      source.close();
      throw e;
    }
  }

  /** Lets a filer mirror from another, which it reaches at a port of 127.0.0.1. */
  static void peer(Filer from, Filer to, String name, int port) throws Exception {
    String token = from.cmd("snapmirror peer token").strip();
    to.cmd("snapmirror peer add %s 127.0.0.1:%d %s".formatted(name, port, token));
  }

  /** Makes a volume that 127.0.0.1 may use, and that takes no snapshots by the clock. */
  static void createVolume(Filer filer, String name, String size) throws Exception {
    filer.cmd("vol create %s aggr0 %s".formatted(name, size));
    filer.cmd("snap sched %s 0 0 0".formatted(name));
    filer.cmd("exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/" + name);
  }

  static JsonObject status(Filer filer, String destination) throws Exception {
    return filer.json("snapmirror status " + destination).getAsJsonArray().get(0).getAsJsonObject();
  }

  static JsonObject show(Filer filer, String destination) throws Exception {
    return filer.json("snapmirror show " + destination).getAsJsonObject();
  }

  static void put(Filer filer, String directory, String name, byte[] bytes) {
    try (var mount = new Mount(filer, directory)) {
      mount.put("/" + name, bytes);
    }
  }

  static byte[] get(Filer filer, String directory, String name) {
    try (var mount = new Mount(filer, directory)) {
      return mount.get("/" + name);
    }
  }

  void haltAndCheck() throws IOException, InterruptedException {
    source.halt();
    destination.halt();
    source.check().succeeded();
    destination.check().succeeded();
  }

  @Override
  public void close() {
    source.close();
    destination.close();
  }
}
