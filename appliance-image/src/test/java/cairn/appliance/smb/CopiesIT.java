package cairn.appliance.smb;

import static cairn.appliance.smb.Smbj.assertRefused;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_ALL;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_READ;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_WRITE;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_CREATE;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_OPEN;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.Outcome;
import com.hierynomus.msdtyp.FileTime;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.msfscc.fileinformation.FileBasicInformation;
import com.hierynomus.smbj.share.File;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Copies on the server, holes, streams, previous versions, and what a crash leaves. */
class CopiesIT extends OwnShare {
  private static final int MIB = 1 << 20;
  private static final int SET_SPARSE = 0x900C4;
  private static final int QUERY_ALLOCATED_RANGES = 0x940CF;
  private static final int ENUMERATE_SNAPSHOTS = 0x144064;

  @Test
  void aCopyOfAFileJustWrittenIsWholeAndSharesItsBlocks() throws Exception {
    byte[] bytes = bytes(8 * MIB + 77);
    long before = usedBytes();
    try (File source = smb.open("source", FILE_CREATE, GENERIC_ALL);
        File copy = smb.open("copy", FILE_CREATE, GENERIC_ALL);
        File shifted = smb.open("shifted", FILE_CREATE, GENERIC_ALL)) {
      source.write(bytes, 0);
      source.remoteCopyTo(copy);
      source.remoteCopyTo(1, shifted, 0, 10_000);
    }
    assertThat(nfs.get("/copy")).isEqualTo(bytes);
    assertThat(nfs.get("/shifted")).isEqualTo(Arrays.copyOfRange(bytes, 1, 10_001));
    assertThat(usedBytes() - before).isLessThan(9L * MIB);
  }

  @Test
  void unflushedDataIsNeverTakenForAHole() {
    try (File file = smb.open("sparse", FILE_CREATE, GENERIC_ALL)) {
      file.ioctl(SET_SPARSE, true, new byte[] {1}, 0, 1);
      file.write(bytes(8192), 8L * MIB);
      file.write(bytes(100), 64L * MIB);
      byte[] all =
          ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN).putLong(8, Long.MAX_VALUE).array();
      byte[] ranges = file.ioctl(QUERY_ALLOCATED_RANGES, true, all, 0, all.length);
      long[] numbers = new long[ranges.length / Long.BYTES];
      ByteBuffer.wrap(ranges).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(numbers);
      assertThat(numbers).containsExactly(8L * MIB, 8192, 64L * MIB, 100);
    }
  }

  /** The suite checks the copy's contents, its resource fork and another stream. */
  @Test
  void aMacCopiesAWholeFileWithItsStreamsByAskingForNoChunks() throws Exception {
    String report =
        Outcome.of(
                admin.samba(
                    "smbtorture", admin.port(), "//127.0.0.1/" + share, "vfs.fruit.copyfile"))
            .succeeded();
    assertThat(report).contains("success: copyfile").doesNotContain("failure", "WARNING");
  }

  @Test
  void aPreviousVersionHasItsStreamsAndCannotBeChanged(@TempDir Path folder) throws Exception {
    byte[] old = bytes(10_000);
    byte[] fork = bytes(5000);
    smb.put("file", old);
    smb.put("file:AFP_Resource", fork);
    filer.cmd("snap create vol0 versions");
    smb.put("file", bytes(10));
    assertRefused(NtStatus.STATUS_OBJECT_NAME_NOT_FOUND, () -> smb.get("file:AFP_Resource"));
    String token;
    try (File file = smb.open("file", FILE_OPEN, GENERIC_READ)) {
      token =
          new String(file.ioctl(ENUMERATE_SNAPSHOTS, true, new byte[0], 0, 0), 12, 48, UTF_16LE);
    }
    assertThat(admin.smbclient(share, "allinfo file").succeeded()).contains(token);
    admin.smbclient(share, "get %s/file %s".formatted(token, folder.resolve("old"))).succeeded();
    assertThat(folder.resolve("old")).hasBinaryContent(old);
    assertThat(smb.get(token + "\\file:afp_resource")).isEqualTo(fork);
    assertThat(smb.get(".snapshot\\versions\\file")).isEqualTo(old);
    assertThatThrownBy(() -> smb.put(token + "\\file", old)).hasMessageContaining("0xc00000a2");
    assertThatThrownBy(() -> smb.put(token + "\\new", old)).hasMessageContaining("0xc00000a2");
    try (File source = smb.open(token + "\\file", FILE_OPEN, GENERIC_READ);
        File live = smb.open("file", FILE_OPEN, GENERIC_ALL)) {
      source.remoteCopyTo(live);
    }
    assertThat(smb.get("file")).isEqualTo(old);
  }

  @Test
  void aRestoredFileHasTheStreamsThatItHad() throws Exception {
    byte[] fork = bytes(5000);
    smb.put("file:fork", fork);
    filer.cmd("snap create vol0 restore");
    smb.put("file:fork", bytes(10));
    smb.put("file:later", bytes(10));
    String restore = "snap restore -t file -s restore /vol/vol0/%s/file -f".formatted(share);
    filer.cmd(restore);
    assertThat(smb.get("file:fork")).isEqualTo(fork);
    assertRefused(NtStatus.STATUS_OBJECT_NAME_NOT_FOUND, () -> smb.get("file:later"));
    smb.share().rm("file");
    filer.cmd(restore);
    assertThat(smb.get("file:fork")).isEqualTo(fork);
  }

  @Test
  void aTimeThatWasSetOutlastsTheOpensLaterWrites() {
    FileTime time = FileTime.ofEpochMillis(1_000_000_000_000L);
    FileTime keep = FileBasicInformation.DONT_SET;
    try (File file = smb.open("file", FILE_CREATE, GENERIC_ALL)) {
      file.setFileInformation(new FileBasicInformation(keep, keep, time, keep, 0));
      file.write(bytes(10), 0);
    }
    assertThat(smb.share().getFileInformation("file").getBasicInformation().getLastWriteTime())
        .isEqualTo(time);
  }

  @Test
  @Tag("long")
  void whatWasClosedOrFlushedSurvivesAKill() throws Exception {
    byte[] bytes = bytes(100_000);
    File flushed = smb.open("flushed", FILE_CREATE, GENERIC_WRITE);
    List<Runnable> ways =
        List.of(
            () -> {
              flushed.write(bytes, 0);
              flushed.flush();
            },
            () -> smb.put("closed", bytes));
    for (Runnable way : ways) {
      way.run();
      filer.kill();
      smb.close();
      filer.start();
      smb = new Smbj(admin, share);
    }
    assertThat(smb.get("flushed")).isEqualTo(bytes);
    assertThat(smb.get("closed")).isEqualTo(bytes);
  }

  private static long usedBytes() throws Exception {
    filer.cmd("sync");
    return filer
        .json("df vol0")
        .getAsJsonArray()
        .get(0)
        .getAsJsonObject()
        .get("used_bytes")
        .getAsLong();
  }
}
