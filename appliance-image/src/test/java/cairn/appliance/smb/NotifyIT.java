package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.http.Curl;
import cairn.appliance.nfs.Mount;
import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mssmb2.SMB2CompletionFilter;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.messages.SMB2ChangeNotifyResponse;
import com.hierynomus.smbj.share.Directory;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

/** A recursive watch of smbj, and changes three levels down by libnfs, smbj and the shell. */
class NotifyIT extends SharingFiler {
  private static final long NOTIFY_ENUM_DIR = 0x10c;
  private static final Set<SMB2CompletionFilter> FILTERS =
      Set.of(
          SMB2CompletionFilter.FILE_NOTIFY_CHANGE_FILE_NAME,
          SMB2CompletionFilter.FILE_NOTIFY_CHANGE_DIR_NAME,
          SMB2CompletionFilter.FILE_NOTIFY_CHANGE_LAST_WRITE);

  private String top;
  private Mount nfs;
  private Smbj smb;
  private Directory watched;

  /** The first request, which starts the watch. */
  private Future<SMB2ChangeNotifyResponse> first;

  @BeforeEach
  void watch(TestInfo test) throws Exception {
    top = test.getTestMethod().orElseThrow().getName();
    nfs = new Mount(filer, "/vol/vol0");
    for (String directory : List.of("", "/a", "/a/b", "/a/b/c")) {
      nfs.call("mkdir", "/" + top + directory);
    }
    nfs.put("/" + top + "/a/b/c/f", new byte[1]);
    smb = new Smbj(admin, "vol0");
    watched =
        smb.share()
            .openDirectory(
                top,
                Set.of(AccessMask.GENERIC_READ),
                null,
                SMB2ShareAccess.ALL,
                SMB2CreateDisposition.FILE_OPEN,
                null);
    first = watched.watchAsync(FILTERS, true);
    smb.list(top);
  }

  @AfterEach
  void leave() {
    smb.close();
    nfs.close();
  }

  @Test
  void changesOverNfsHaveTheRightPathAfterARenameAndThroughALink() throws Exception {
    writeOverNfs("/" + top + "/a/b/c/f");
    assertThat(lines(first)).containsExactly("MODIFIED a\\b\\c\\f");

    nfs.call("rename", "/" + top + "/a", "/" + top + "/z");
    writeOverNfs("/" + top + "/z/b/c/f");
    assertThat(lines(next()))
        .containsExactly("RENAMED_OLD_NAME a", "RENAMED_NEW_NAME z", "MODIFIED z\\b\\c\\f");

    nfs.put("/outside", new byte[1]);
    nfs.call("link", "/outside", "/" + top + "/z/b/c/second");
    writeOverNfs("/outside");
    assertThat(lines(next())).containsExactly("ADDED z\\b\\c\\second", "MODIFIED z\\b\\c\\second");
  }

  @Test
  void eachProtocolIsReportedAndABurstOrARestoreAsksForARescan() throws Exception {
    filer.cmd("snap create vol0 before");
    smb.put(top + "\\a\\b\\c\\f", new byte[] {2});
    assertThat(lines(first)).containsExactly("MODIFIED a\\b\\c\\f");
    Curl.admin(filer).put("/vol/vol0/" + top + "/a/b/c/f", "by HTTP").is(204);
    assertThat(lines(next())).containsExactly("MODIFIED a\\b\\c\\f");
    Curl.admin(filer).put("/vol/vol0/" + top + "/a/b/c/put", "by HTTP").is(201);
    assertThat(lines(next())).contains("RENAMED_NEW_NAME a\\b\\c\\put");
    filer.cmd("clone start /vol/vol0/%s/a/b/c/f /vol/vol0/%1$s/a/b/c/g".formatted(top));
    assertThat(lines(next())).contains("ADDED a\\b\\c\\g");

    String name = "/" + top + "/a/b/c/" + "n".repeat(250);
    nfs.put(name + 0, new byte[0]);
    // More than the 1 MiB that a watch keeps.
    for (int round = 0; round < 1000; round++) {
      nfs.call("rename", name + round, name + (round + 1));
    }
    assertThat(next().get().getHeader().getStatusCode()).isEqualTo(NOTIFY_ENUM_DIR);

    Future<SMB2ChangeNotifyResponse> waiting = next();
    filer.cmd("snap restore -s before vol0 -f");
    assertThat(waiting.get().getHeader().getStatusCode()).isEqualTo(NOTIFY_ENUM_DIR);
    assertThat(
            filer
                .json("watch status")
                .getAsJsonArray()
                .get(0)
                .getAsJsonObject()
                .get("rescans")
                .getAsInt())
        .isEqualTo(2);
  }

  private void writeOverNfs(String path) {
    try (Mount.OpenFile file = nfs.open(path, 1)) {
      file.write(0, new byte[] {1});
    }
  }

  private Future<SMB2ChangeNotifyResponse> next() {
    return watched.watchAsync(FILTERS, true);
  }

  private static List<String> lines(Future<SMB2ChangeNotifyResponse> reply) throws Exception {
    return reply.get(2, TimeUnit.MINUTES).getFileNotifyInfoList().stream()
        .map(
            change ->
                change.getAction().name().replace("FILE_ACTION_", "") + " " + change.getFileName())
        .toList();
  }
}
