package cairn.http.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import cairn.api.node.Events;
import cairn.api.node.Node;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Keeps the certificate in force, and its copy in the home. Any thread may call it. */
@Component(service = Certificates.class)
public final class Certificates {
  private final SslContextFactory.Server tls = new SslContextFactory.Server();
  private final Node node;
  private final Path file;
  private Credential credential;

  /** HTTPS starts even if the file is damaged or cannot be written. */
  @Activate
  public Certificates(@Reference Node node, @Reference Events events)
      throws GeneralSecurityException, IOException {
    this.node = node;
    file = node.home().resolve("https.pem");
    try {
      credential = load();
    } catch (GeneralSecurityException | IOException unusable) {
      credential = SelfSigned.generate(node, Instant.now());
      events.report(
          Events.Severity.WARNING,
          "http.certificate",
          "%s cannot be used (%s), so HTTPS has a temporary certificate; see 'help httpd'."
              .formatted(file, unusable.getMessage()));
    }
    tls.setKeyStorePassword("");
    tls.setKeyStore(credential.keyStore());
  }

  public SslContextFactory.Server tls() {
    return tls;
  }

  synchronized X509Certificate certificate() {
    return credential.chain().getFirst();
  }

  void renew() throws Exception {
    install(SelfSigned.generate(node, Instant.now()));
  }

  /** New connections use it at once. */
  synchronized void install(Credential next) throws Exception {
    KeyStore store = next.keyStore();
    save(next);
    tls.reload(factory -> factory.setKeyStore(store));
    credential = next;
  }

  private Credential load() throws GeneralSecurityException, IOException {
    if (Files.exists(file)) {
      Credential stored = Credential.parse(Files.readString(file, ISO_8859_1));
      X509Certificate own = stored.chain().getFirst();
      if (!SelfSigned.made(own) || own.getNotAfter().toInstant().isAfter(Instant.now())) {
        return stored;
      }
    }
    Credential made = SelfSigned.generate(node, Instant.now());
    save(made);
    return made;
  }

  /** A temporary file can be read only by its owner. */
  private void save(Credential next) throws GeneralSecurityException, IOException {
    Path written = Files.createTempFile(node.home(), "https", ".new");
    try (FileChannel home = FileChannel.open(node.home())) {
      Files.writeString(written, next.toPem(), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(written, file, StandardCopyOption.ATOMIC_MOVE);
      home.force(true);
    } finally {
      Files.deleteIfExists(written);
    }
  }
}
