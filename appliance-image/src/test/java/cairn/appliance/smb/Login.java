package cairn.appliance.smb;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** A user of a filer, with its password. */
record Login(Filer filer, String user, String password) {
  static Login admin(Filer filer) throws IOException {
    return new Login(
        filer, "admin", Files.readString(filer.home().resolve("admin-password")).strip());
  }

  /** Adds a user. */
  static Login add(Filer filer, String user, int uid) throws IOException, InterruptedException {
    String password = "secret-of-" + user;
    filer.cmd("useradmin user add %s -p %s -u %d".formatted(user, password, uid));
    return new Login(filer, user, password);
  }

  int port() {
    return filer.port(445);
  }

  /** Runs commands of smbclient on a share. */
  Outcome smbclient(String share, String commands, String... options)
      throws IOException, InterruptedException {
    ProcessBuilder program = samba("smbclient", port(), "//127.0.0.1/" + share, "-c", commands);
    program.command().addAll(List.of(options));
    return Outcome.of(program);
  }

  /** One of Samba's clients, logging in as this user, whatever the machine's smb.conf says. */
  ProcessBuilder samba(String program, int port, String... arguments) {
    List<String> words = new ArrayList<>();
    words.addAll(
        List.of(
            program,
            "--configfile=/dev/null",
            "-p",
            Integer.toString(port),
            "-U",
            user + "%" + password));
    words.addAll(List.of(arguments));
    return new ProcessBuilder(words);
  }
}
