package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Principal;
import cairn.mirror.stream.Frame;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Applies a stream that is spelt out from docs/mirror-stream.md, and not made by a source. */
class QtreeFormatTest {
  private static final String TOP = "0000000000000064 0000000000000001";
  private static final String FILE = "0000000000000065 0000000000000002";
  private static final String TIMES =
      "0000000000000001 0000000000000002 0000000000000003 0000000000000004";

  private final QtreeEngines engines = new QtreeEngines();
  private final SimulatedFiler filer = engines.to.filer;

  @Test
  void theReferenceDescribesWhatIsRead() throws IOException {
    engines.apply(
        List.of(
            frame(0x200, TOP),
            frame(0x204, "00", TOP, "01", FILE, "0001 61", "01", FILE, "0001 62"),
            frame(0x205, FILE, "0001 1000", "01 03 00000002 01 00000009 0000"),
            frame(
                0x206,
                "00" + FILE + "0001 73",
                "01 0000000000000001 0000000000000001 ee",
                "04 0000000000000003"),
            frame(0x207),
            frame(
                0x208,
                "00" + FILE,
                "01 0000000000000000 0000000000000003 aabbcc",
                "02 0000000000000001 0000000000000001",
                "03 01 05 01a0 00000002 00000007 00000008 00000021 0000000000000004" + TIMES),
            frame(
                0x209,
                "00" + TOP,
                "03 02 00 01ed 00000002 00000000 00000000 00000000 0000000000000000" + TIMES)));

    Attributes file = find(engines.to.top(), "a");
    assertThat(find(engines.to.top(), "b")).isEqualTo(file);
    assertThat(List.of(file.mode(), file.uid(), file.gid(), file.dosAttributes()))
        .containsExactly(0640, 7, 8, 0x21);
    assertThat(file.flags()).containsExactlyInAnyOrder(FileFlag.WRITE_IN_PLACE, FileFlag.LUN);
    assertThat(List.of(file.accessed(), file.modified(), file.changed(), file.created()))
        .extracting(Instant::getNano)
        .containsExactly(1, 2, 3, 4);
    assertThat(read(file)).isEqualTo("aa00cc00");
    assertThat(filer.ask(new FileRequest.GetAcl(file.handle())).acl())
        .isEqualTo(
            new Acl(
                Acl.PROTECTED, List.of(new Acl.Entry(Acl.Type.DENY, 3, 2, Principal.group(9)))));
    Handle streams = filer.ask(new FileRequest.Streams(file.handle(), false)).handle();
    assertThat(read(find(streams, "s"))).isEqualTo("00ee00");
  }

  private Attributes find(Handle directory, String name) {
    return filer.ask(new FileRequest.Lookup(directory, FileName.of(name), false)).file();
  }

  private String read(Attributes file) {
    byte[] bytes = new byte[Math.toIntExact(file.sizeBytes())];
    filer.ask(new FileRequest.Read(file.handle(), 0, ByteBuffer.wrap(bytes)));
    return HexFormat.of().formatHex(bytes);
  }

  private static Frame frame(int type, String... hex) {
    byte[] data = HexFormat.of().parseHex(String.join("", hex).replace(" ", ""));
    return new Frame(type, Frame.nothing(), ByteBuffer.wrap(data));
  }
}
