package cairn.appliance.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The real curl, as a user of a filer.
 *
 * @param login {@code NAME:PASSWORD}; empty for none
 */
public record Curl(Filer filer, String login) {
  /** A reply; its headers are as they came. */
  public record Reply(int status, String headers, String body) {
    public String header(String name) {
      Matcher line = Pattern.compile("(?im)^" + name + ": (.*)$").matcher(headers);
      return line.find() ? line.group(1) : null;
    }

    /** Asserts the status. */
    public Reply is(int expected) {
      assertThat(status).as("the status of %s", this).isEqualTo(expected);
      return this;
    }
  }

  public static Curl admin(Filer filer) throws IOException {
    return new Curl(
        filer, "admin:" + Files.readString(filer.home().resolve("admin-password")).strip());
  }

  /** The path is sent as it is. */
  public Reply send(String method, String path, String... options) throws Exception {
    List<String> words = new ArrayList<>(List.of(options));
    words.addAll(List.of("--request", method, "--dump-header", "/dev/stderr"));
    Outcome outcome = Outcome.of(command(path, words));
    outcome.succeeded();
    String headers = outcome.err().substring(outcome.err().lastIndexOf("HTTP/1.1 "));
    return new Reply(Integer.parseInt(headers.substring(9, 12)), headers, outcome.out());
  }

  public String get(String path) throws Exception {
    return send("GET", path).is(200).body();
  }

  public Reply put(String path, String body, String... options) throws Exception {
    return withBody("PUT", path, body, options);
  }

  /** Takes an exclusive lock, and returns its token between angle brackets. */
  public String lock(String path) throws Exception {
    String info =
        "<lockinfo xmlns='DAV:'><lockscope><exclusive/></lockscope><locktype><write/></locktype></lockinfo>";
    Reply reply = withBody("LOCK", path, info);
    return reply.is(reply.status() == 201 ? 201 : 200).header("Lock-Token");
  }

  public static String encode(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }

  Reply withBody(String method, String path, String body, String... options) throws Exception {
    return send(
        method,
        path,
        Stream.concat(Stream.of("--data-raw", body), Stream.of(options)).toArray(String[]::new));
  }

  String url(String path) {
    return path.startsWith("http") ? path : "http://127.0.0.1:" + filer.port(80) + path;
  }

  ProcessBuilder command(String path, List<String> options) {
    var curl =
        new ProcessBuilder(
            "curl", "-q", "-sS", "--noproxy", "*", "--path-as-is", "--globoff", url(path));
    curl.command().addAll(login.isEmpty() ? List.of() : List.of("--user", login));
    curl.command().addAll(options);
    return curl;
  }
}
