package cairn.node;

import cairn.api.node.Options;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** The options that are set, kept as a properties file. Reading takes no lock. */
@Component(
    service = {Options.class, OptionStore.class},
    immediate = true)
public final class OptionStore implements Options {
  private final Path file;
  private volatile Map<String, String> values;

  @Activate
  public OptionStore(BundleContext context) throws IOException {
    this(Home.of(context).options());
  }

  OptionStore(Path file) throws IOException {
    this.file = file;
    var stored = new Properties();
    try {
      if (Files.exists(file)) {
        stored.load(new StringReader(Files.readString(file).replace("\uFEFF", "")));
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new IOException(file + " cannot be read as UTF-8 properties; mend or remove it", e);
    }
    Map<String, String> loaded = new HashMap<>();
    stored.forEach((name, value) -> loaded.put(name.toString(), value.toString().strip()));
    values = Map.copyOf(loaded);
  }

  @Override
  public Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  Set<String> names() {
    return values.keySet();
  }

  synchronized void set(String name, String value) throws IOException {
    Map<String, String> next = new HashMap<>(values);
    next.put(name, value);
    save(next);
  }

  synchronized void reset(String name) throws IOException {
    Map<String, String> next = new HashMap<>(values);
    next.remove(name);
    save(next);
  }

  private void save(Map<String, String> next) throws IOException {
    var stored = new Properties();
    stored.putAll(next);
    var text = new StringWriter();
    stored.store(text, "Set with the command options");
    Home.replace(file, text.toString());
    values = Map.copyOf(next);
  }
}
