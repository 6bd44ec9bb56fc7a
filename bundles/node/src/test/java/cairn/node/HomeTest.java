package cairn.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HomeTest {
  @TempDir Path folder;

  @Test
  void thePasswordIsPrivateAndMadeOnce() throws IOException {
    Path file = folder.resolve("admin-password");
    new Home(folder).prepare();
    String password = Files.readString(file);
    new Home(folder).prepare();

    assertThat(password).matches("\\w{24}\n").isEqualTo(Files.readString(file));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void optionsAreKeptUntilTheyAreReset() throws IOException {
    Path file = new Home(folder).options();
    var store = new OptionStore(file);
    store.set("a.b", "x = \\ é\nc.d=y");
    store.set("e.f", "1");
    store.reset("e.f");

    var next = new OptionStore(file);
    assertThat(next.names()).containsExactly("a.b");
    assertThat(next.get("a.b")).contains("x = \\ é\nc.d=y");
  }

  @Test
  void anOptionThatCannotBeSavedIsNotInForce() throws IOException {
    var store = new OptionStore(folder.resolve("missing/options"));

    assertThatIOException().isThrownBy(() -> store.set("a.b", "1"));
    assertThat(store.get("a.b")).isEmpty();
  }
}
