package cairn.appliance.http;

import static cairn.appliance.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.Outcome;
import cairn.appliance.nfs.Mount;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTP and WebDAV with litmus, rclone and curl. Each test has a new directory. */
class HttpIT extends ServingFiler {
  @Test
  void litmusPassesAll() throws Exception {
    String[] login = admin.login().split(":", 2);
    var litmus = new ProcessBuilder("litmus", "-k", admin.url(top + "/"), login[0], login[1]);
    String report = Outcome.of(litmus.directory(scratch.toFile())).succeeded();

    assertThat(report).doesNotContain("FAIL", "WARNING", "SKIPPED");
    assertThat(
            Pattern.compile("(\\d+) passed")
                .matcher(report)
                .results()
                .mapToInt(found -> Integer.parseInt(found.group(1)))
                .sum())
        .isEqualTo(104);
  }

  @Test
  void rcloneSyncsATreeBothWays() throws Exception {
    String script =
        """
        cp -r ../bundles/http/src/main/java ../docs "$1" && cd "$1" && mkdir tree && mv java docs tree
        head -c 3000000 /dev/urandom >'tree/large & odd #%?é.bin'
        export RCLONE_CONFIG=/dev/null RCLONE_WEBDAV_URL=$2 RCLONE_WEBDAV_VENDOR=owncloud no_proxy=127.0.0.1
        export RCLONE_WEBDAV_USER=admin RCLONE_WEBDAV_PASS=$(echo "${3#*:}" | rclone obscure -)
        rclone sync tree :webdav:
        rm -r tree/java/cairn/http/dav; echo shorter >tree/docs/nfs.md; head -c 900000 /dev/urandom >tree/docs/raid.md
        rclone sync tree :webdav:
        rclone sync :webdav: back
        diff -r tree back
        """;
    Outcome.of(
            List.of("bash", "-ec", script, "-", scratch.toString(), admin.url(top), admin.login()))
        .succeeded();
  }

  @Test
  void finderSavesAFile() throws Exception {
    admin.put(top + "/f", "").is(201);
    String token = admin.lock(top + "/f");
    Path large = Files.writeString(scratch.resolve("large"), "0123456789".repeat(100_000));

    admin
        .send(
            "PUT",
            top + "/f",
            "-T",
            large.toString(),
            "-H",
            "Transfer-Encoding: chunked",
            "-H",
            "If: (" + token + ")")
        .is(204);

    admin.put(top + "/f", "no token").is(423);
    admin.send("UNLOCK", top + "/f", "-H", "Lock-Token: " + token).is(204);
    assertThat(admin.get(top + "/f")).isEqualTo(Files.readString(large));
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 2_000_000})
  void anOverwriteThatIsCutLeavesTheOldContents(int sentBytes) throws Exception {
    admin.put(top + "/f", "old").is(201);
    Process upload = admin.command(top + "/f", List.of("-T", "-")).start();
    upload.getOutputStream().write(new byte[sentBytes]);
    upload.getOutputStream().flush();
    try (var nfs = new Mount(filer, top)) {
      eventually(() -> assertThat(nfs.list("/")).hasSize(sentBytes > 100 ? 2 : 1));
      assertThat(admin.get(top + "/")).doesNotContain("upload");

      upload.destroyForcibly().waitFor();

      eventually(() -> assertThat(nfs.list("/")).containsExactly("f"));
    }
    assertThat(admin.get(top + "/f")).isEqualTo("old");
  }

  @Test
  void anOverwriteKeepsTheFilesOtherNamesAndProperties() throws Exception {
    admin.put(top + "/f", "the longer one").is(201);
    admin
        .withBody(
            "PROPPATCH",
            top + "/f",
            "<propertyupdate xmlns='DAV:'><set><prop><c xmlns='x'>red</c></prop></set></propertyupdate>")
        .is(207);
    try (var nfs = new Mount(filer, top)) {
      nfs.call("link", "/f", "/g");
    }
    admin.put(top + "/f", "short").is(204);

    assertThat(admin.get(top + "/g")).isEqualTo("short");
    assertThat(admin.send("PROPFIND", top + "/g").body()).contains("<c xmlns=\"x\">red</c>");
  }

  @Test
  void aDownloadNeverMixesTwoUploads() throws Exception {
    Path zeros = Files.write(scratch.resolve("zeros"), new byte[64 << 20]);
    admin.send("PUT", top + "/f", "-T", zeros.toString()).is(201);
    Process download = admin.command(top + "/f", List.of()).start();
    assertThat(download.getInputStream().read()).isZero();

    admin.send("PUT", top + "/f", "-T", zeros.toString()).is(204);

    download.getInputStream().transferTo(OutputStream.nullOutputStream());
    assertThat(download.waitFor()).isNotZero();
  }

  @Test
  void rangesAndConditionsHold() throws Exception {
    String f = top + "/f";
    String etag = admin.put(f, "0123456789").is(201).header("ETag");
    String date = admin.send("GET", f).header("Last-Modified");

    assertThat(admin.send("GET", f, "-r", "2-4", "-H", "If-Range: " + etag).is(206).body())
        .isEqualTo("234");
    assertThat(admin.send("GET", f, "-r", "-3").is(206).header("Content-Range"))
        .isEqualTo("bytes 7-9/10");
    assertThat(admin.send("GET", f, "-r", "10-").is(416).header("Content-Range"))
        .isEqualTo("bytes */10");
    admin.send("GET", f, "-r", "2-4", "-H", "If-Range: \"other\"").is(200);
    admin.send("GET", f, "-H", "If-None-Match: \"other\", " + etag).is(304);
    admin.send("GET", f, "-H", "If-Modified-Since: " + date).is(304);
    admin.put(f, "x", "-H", "If-None-Match: *").is(412);
    admin.put(f, "x", "-H", "If-Unmodified-Since: Sat, 01 Jan 2000 00:00:00 GMT").is(412);
    admin.put(f, "x", "-H", "Content-Range: bytes 0-0/10").is(400);
    admin.put(f, "x", "-H", "If-Match: " + etag).is(204);
    admin.send("DELETE", f, "-H", "If-Match: " + etag).is(412);
  }

  @Test
  void aSnapshotIsListedReadAndCopiedFromButNotChanged() throws Exception {
    admin.put(top + "/f", "old").is(201);
    filer.cmd("snap create vol0 monday");
    admin.put(top + "/f", "new").is(204);
    String old = top + "/.snapshot/monday/f";

    assertThat(admin.get(top)).contains(top + "/.snapshot/");
    assertThat(admin.send("PROPFIND", top, "-H", "Depth: 1").is(207).body())
        .doesNotContain(".snapshot");
    admin.put(old, "x").is(403);
    admin.send("DELETE", top + "/.snapshot").is(403);
    admin.send("COPY", old, "-H", "Destination: " + top + "/f").is(204);
    assertThat(admin.get(top + "/f")).isEqualTo("old");
  }

  @Test
  void aMoveThatFailsKeepsWhatItWouldHaveReplaced() throws Exception {
    filer.cmd("qtree create /vol/vol0/q");
    admin.send("MKCOL", "/vol/vol0/q/d").is(201);
    admin.put("/vol/vol0/q/d/kept", "kept").is(201);

    admin.send("MOVE", top, "-H", "Destination: /vol/vol0/q/d").is(502);

    assertThat(admin.get("/vol/vol0/q/d/kept")).isEqualTo("kept");
  }

  @Test
  void aLockKeepsNfsOutAndOnlyItsUserIn() throws Exception {
    admin.put(top + "/f", "old").is(201);
    try (var nfs = new Mount(filer, top)) {
      nfs.call("chmod", "/f", 0666);
      String token = admin.lock(top + "/f");

      assertThatThrownBy(() -> nfs.put("/f", new byte[1])).hasMessageContaining("ACCES");
      assertThatThrownBy(() -> nfs.call("unlink", "/f")).hasMessageContaining("ACCES");
      ann.put(top + "/f", "hers", "-H", "If: (" + token + ")").is(423);
      ann.send("UNLOCK", top + "/f", "-H", "Lock-Token: " + token).is(403);
      admin.send("DELETE", top).is(423);
      admin.send("MKCOL", top + "-other").is(201);
      try (var volume = new Mount(filer, "/vol/vol0")) {
        String name = top.substring("/vol/vol0".length());
        volume.call("rename", name, name + "-other/in");
        assertThat(admin.send("DELETE", top + "-other").is(207).body()).contains("/in/f", "423");
        volume.call("rename", name + "-other/in", name);
      }

      admin
          .send("MOVE", top + "/f", "-H", "Destination: " + top + "/g", "-H", "If: (" + token + ")")
          .is(201);
      nfs.call("unlink", "/g");
    }
  }

  @Test
  void theFeedTellsOfChangesByAnyProtocol() throws Exception {
    admin.send("MKCOL", top + "/d").is(201);
    Path events = scratch.resolve("events");
    Process feed =
        admin
            .command(top + "?events", List.of("--no-buffer"))
            .redirectOutput(events.toFile())
            .start();
    try (var nfs = new Mount(filer, top)) {
      eventually(() -> assertThat(events).content().contains("event: ready"));
      admin.put(top + "/d/a%0Ab", "x").is(201);
      nfs.call("rename", "/d/a\nb", "/d/c");
      admin.send("DELETE", top).is(204);

      assertThat(feed.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      feed.destroyForcibly();
    }
    assertThat(Files.readString(events).replace(top, "").replace("\ndata:", ""))
        .containsSubsequence(
            "event: added {\"path\":\"/d/a%0Ab\"}",
            "event: renamed {\"path\":\"/d/c\",\"from\":\"/d/a%0Ab\"}",
            "event: removed {\"path\":\"/d/c\"}",
            "event: gone")
        .doesNotContain("upload");
  }

  @Test
  void sharesAndPermissionsDecideWhoGetsWhat() throws Exception {
    filer.cmd("vol create closed aggr0 1g");
    admin.send("GET", "/vol/closed/").is(404);
    filer.cmd("httpd shares -add /vol/closed");
    admin.send("MKCOL", "/vol/closed/open").is(201);
    admin.put("/vol/closed/open/f", "for all").is(201);
    admin.put("/vol/closed/secret", "for root").is(201);
    ann.put("/vol/closed/secret", "hers").is(403);
    ann.send("DELETE", "/vol/closed/open").is(403);
    filer.cmd("httpd shares -add /vol/closed/open -readonly -guest");
    filer.cmd("httpd shares -delete /vol/closed");
    filer.cmd("httpd shares -add " + top);
    assertThat(filer.attempt("httpd shares -add /vol/vol0 -guest").refused())
        .contains(top + " cannot need a login");
    var guest = new Curl(filer, "");

    assertThat(guest.get("/vol/closed/open/f")).isEqualTo("for all");
    admin.put("/vol/closed/open/f", "x").is(403);
    admin.send("GET", "/vol/closed/secret").is(404);
    admin.send("COPY", "/vol/closed/open/f", "-H", "Destination: /vol/closed/g").is(404);
    for (String path :
        List.of("/", "/vol/vol0/", "/vol/closed/secret", "/vol/closed/none", "/vol/none/")) {
      guest.send("GET", path).is(401);
    }
    new Curl(filer, "ann:wrong").send("GET", "/vol/closed/open/f").is(401);
    assertThat(ann.get("/")).contains("/vol/closed/open/", "/vol/vol0/");
  }

  @Test
  void noPathLeavesTheShareAndNoNameOrPageRunsScript() throws Exception {
    for (String path : List.of("/../x", "/%2e%2E/x", "/..%2Fx", "/%2e/x", "/a%00", "/a%zz")) {
      admin.put(top + path, "x").is(400);
      admin.send("COPY", top, "-H", "Destination: " + top + path).is(400);
    }
    try (var nfs = new Mount(filer, top)) {
      nfs.call("symlink", "..", "/link");
    }
    admin.send("GET", top + "/link").is(403);
    admin.put(top + "/link/x", "x").is(409);

    String page = top + "/" + Curl.encode("\"><script>alert(1)<") + "%FF%25.html";
    admin.put(page, "<script>alert(1)</script>").is(201);
    assertThat(admin.get(top))
        .doesNotContain("<script")
        .contains("&#60;script&#62;", "%FF%25.html");
    Curl.Reply stored = admin.send("GET", page).is(200);
    assertThat(stored.header("Content-Security-Policy"))
        .startsWith("sandbox")
        .doesNotContain("allow-scripts", "allow-same-origin");
    assertThat(stored.header("X-Content-Type-Options")).isEqualTo("nosniff");
  }

  @Test
  void aConnectionBeyondTheLimitWaitsForAPlace() throws Exception {
    List<Socket> held = new ArrayList<>();
    try {
      for (int count = 0; count < 1024; count++) {
        held.add(ask());
        assertThat(held.getLast().getInputStream().read()).isEqualTo('H');
      }
      Socket waiting = ask();
      held.add(waiting);
      waiting.setSoTimeout(500);
      assertThatThrownBy(() -> waiting.getInputStream().read())
          .isInstanceOf(SocketTimeoutException.class);

      held.getFirst().close();

      waiting.setSoTimeout(30_000);
      assertThat(waiting.getInputStream().read()).isEqualTo('H');
    } finally {
      for (Socket socket : held) {
        socket.close();
      }
    }
  }

  private Socket ask() throws IOException {
    var socket = new Socket(InetAddress.getLoopbackAddress(), filer.port(80));
    socket.setSoTimeout(30_000);
    socket.getOutputStream().write("OPTIONS / HTTP/1.1\r\nHost: filer\r\n\r\n".getBytes(UTF_8));
    return socket;
  }

  @Test
  void xmlHasLimitsAndNoEntities() throws Exception {
    Path own = Files.writeString(scratch.resolve("own"), "not for clients");
    String update =
        "<propertyupdate xmlns='DAV:'><set><prop><p>%s</p></prop></set></propertyupdate>";

    admin
        .withBody(
            "PROPPATCH",
            top,
            "<!DOCTYPE a [<!ENTITY e SYSTEM '" + own.toUri() + "'>]>" + update.formatted("&e;"))
        .is(400);
    admin
        .withBody("PROPPATCH", top, update.formatted("<a>".repeat(40) + "</a>".repeat(40)))
        .is(400);
    admin.withBody("PROPPATCH", top, update.formatted("x".repeat(70_000))).is(413);
    String many =
        IntStream.range(0, 150)
            .mapToObj(at -> "n:a" + at + "='v'")
            .collect(Collectors.joining(" "));
    admin.withBody("PROPPATCH", top, update.formatted("<a xmlns:n='n' " + many + "/>")).is(400);
    admin.send("PROPFIND", top).is(403);
  }

  @Test
  void httpsHasItsOwnCertificateOrASuppliedOne() throws Exception {
    String url = "https://127.0.0.1:" + filer.port(443) + top;
    Path made = filer.home().resolve("https.pem");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(made)))
        .isEqualTo("rw-------");
    admin.send("GET", url, "--cacert", made.toString()).is(200);
    String openssl =
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=own -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert";
    Outcome.of(new ProcessBuilder(openssl.split(" ")).directory(scratch.toFile())).succeeded();

    assertThat(filer.attempt("httpd certificate -install %s/cert".formatted(scratch)).refused())
        .contains("no unencrypted PKCS #8 key");
    assertThat(
            filer
                .attempt("httpd certificate -install %s/cert %s".formatted(scratch, made))
                .refused())
        .contains("not that of the first certificate");
    assertThat(filer.cmd("httpd certificate -install %s/cert %1$s/key".formatted(scratch)))
        .contains("CN=own");

    admin.send("GET", url, "--cacert", scratch + "/cert").is(200);
  }
}
