package cairn.http.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code httpd certificate}. */
@Component
public final class CertificateCommands implements CommandSet {
  private static final int MAX_FILE_BYTES = 64 << 10;
  private static final Parameter<Path> CHAIN =
      Parameter.hostPath("FILE", "The certificate and its chain, in PEM form");
  private static final Parameter<Path> KEY =
      Parameter.hostPath("KEY_FILE", "Its key, unless FILE has it").optional();

  record Row(String subject, String issuer, Instant expires, String sha256) {}

  private final Certificates certificates;

  @Activate
  public CertificateCommands(@Reference Certificates certificates) {
    this.certificates = certificates;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("httpd certificate", "Show the certificate of HTTPS")
            .shows(Row.class, _ -> describe()),
        Command.named("httpd certificate -install", "Use a certificate of your own")
            .example("httpd certificate -install fullchain.pem privkey.pem")
            .takes(CHAIN, KEY)
            .changes()
            .shows(Row.class, this::install),
        Command.named("httpd certificate -new", "Make a new key and a self-signed certificate")
            .destroys(_ -> "this discards the present key and certificate of HTTPS")
            .shows(
                Row.class,
                _ -> {
                  certificates.renew();
                  return describe();
                }));
  }

  private Row install(Invocation call) throws Exception {
    String pem = read(call.get(CHAIN)) + (call.has(KEY) ? read(call.get(KEY)) : "");
    try {
      certificates.install(Credential.parse(pem));
    } catch (GeneralSecurityException unusable) {
      throw new CommandException(
          "cannot install " + call.get(CHAIN) + ": " + unusable.getMessage(), unusable);
    }
    return describe();
  }

  private static String read(Path file) throws CommandException, IOException {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new CommandException(file + " is not a file that the filer can read");
    }
    if (Files.size(file) > MAX_FILE_BYTES) {
      throw new CommandException(file + " is longer than " + MAX_FILE_BYTES + " bytes");
    }
    return Files.readString(file, ISO_8859_1);
  }

  private Row describe() throws GeneralSecurityException {
    X509Certificate certificate = certificates.certificate();
    byte[] digest = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
    return new Row(
        certificate.getSubjectX500Principal().getName(),
        certificate.getIssuerX500Principal().getName(),
        certificate.getNotAfter().toInstant(),
        HexFormat.ofDelimiter(":").withUpperCase().formatHex(digest));
  }
}
