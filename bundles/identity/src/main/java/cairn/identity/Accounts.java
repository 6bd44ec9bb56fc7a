package cairn.identity;

import cairn.api.fs.Credentials;
import cairn.api.identity.User;
import cairn.api.node.Events;
import cairn.api.node.Node;
import cairn.api.storage.NodeSettings;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Where users and passwords are stored. Any thread may call it; only a change waits for a disk. */
@Component(service = Accounts.class)
public final class Accounts {
  /** A user, and what it must prove. */
  record Secured(User user, PasswordHash password) {}

  private record Parsed(Map<String, String> source, Roster roster) {}

  private final NodeSettings settings;
  private final Path adminFile;
  private volatile PasswordHash adminPassword;
  private volatile Parsed parsed = new Parsed(Map.of(), new Roster(Map.of()));

  @Activate
  public Accounts(
      @Reference Node node, @Reference NodeSettings settings, @Reference Events events) {
    this.settings = settings;
    adminFile = node.home().resolve("admin-password");
    try {
      adminPassword = PasswordHash.of(Files.readString(adminFile).lines().findFirst().orElse(""));
    } catch (IOException | IllegalArgumentException unusable) {
      adminPassword = PasswordHash.unknown();
      events.report(
          Events.Severity.WARNING,
          "identity.admin.password",
          adminFile
              + " holds no usable password, so admin cannot log in; set one with 'passwd admin'.");
    }
  }

  /** The users and groups, only to be read. */
  Roster roster() {
    Map<String, String> source = settings.get();
    Parsed known = parsed;
    if (known.source() != source) {
      known = new Parsed(source, new Roster(source));
      parsed = known;
    }
    return known.roster();
  }

  Optional<Secured> find(String name) {
    if (Roster.fold(name).equals(Roster.ADMIN)) {
      return Optional.of(new Secured(new User(Roster.ADMIN, Credentials.ROOT), adminPassword));
    }
    Roster roster = roster();
    return roster
        .find(name)
        .map(
            found ->
                new Secured(new User(found.name(), roster.credentials(found)), found.password()));
  }

  /** Changes the users and groups, atomically and durably. */
  void change(Consumer<Roster> change) {
    settings.update(
        old -> {
          var roster = new Roster(old);
          change.accept(roster);
          return roster.settings();
        });
  }

  synchronized void setPassword(String name, String password) throws IOException {
    PasswordHash hash = PasswordHash.of(password);
    if (!Roster.fold(name).equals(Roster.ADMIN)) {
      change(roster -> roster.setPassword(name, hash));
      return;
    }
    // A temporary file can be read only by its owner.
    Path next = Files.createTempFile(adminFile.resolveSibling("."), "admin-password", ".new");
    try (var home = FileChannel.open(adminFile.resolveSibling("."))) {
      Files.writeString(next, password + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(next, adminFile, StandardCopyOption.ATOMIC_MOVE);
      adminPassword = hash;
      home.force(true);
    } finally {
      Files.deleteIfExists(next);
    }
  }
}
