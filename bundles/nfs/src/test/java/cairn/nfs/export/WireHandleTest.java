package cairn.nfs.export;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Handle;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WireHandleTest {
  private static final Handle FILE = new Handle(7, 3, 99, 5);
  private static final Export EXPORT =
      new Export(new Handle(7, 0, 64, 2), "/a b", Rules.parse("ro=*"));

  private final Map<String, String> settings = ExportSettings.with(Map.of(), EXPORT);
  private final byte[] issued = stored(settings).handleOf(FILE);

  @Test
  void aHandleOutlivesTheServerThatIssuedIt() {
    WireHandle handle = WireHandle.of(issued).orElseThrow();

    assertThat(stored(settings).hasIssued(handle)).isTrue();
    assertThat(handle.file()).isEqualTo(FILE);
    assertThat(stored(settings).export().withinVolume()).isEqualTo("/a b");
  }

  /** Clients keep handles across an upgrade, so neither form may change. */
  @Test
  void theStoredFormAndTheWireFormAreFixed() {
    var old = Map.of("nfs.key", "00".repeat(32), "nfs.export.64", "2 ro=* /a");

    assertThat(HexFormat.of().formatHex(stored(old).handleOf(FILE)))
        .isEqualTo(
            "00000001000000000000000700000000000000030000000000000063"
                + "00000000000000050000000000000040361e90500d8f5529dce8ca87");
  }

  @Test
  void noBitCanBeAltered() {
    SealedExport export = stored(settings);
    for (int bit = 0; bit < WireHandle.BYTES * 8; bit++) {
      byte[] altered = issued.clone();
      altered[bit / 8] ^= (byte) (1 << bit % 8);
      assertThat(WireHandle.of(altered).filter(export::hasIssued)).isEmpty();
    }
  }

  @Test
  void aHandleWorksAgainOnlyIfTheSameDirectoryIsExportedAgain() {
    WireHandle handle = WireHandle.of(issued).orElseThrow();
    Map<String, String> removed = ExportSettings.without(settings, EXPORT);
    var successor = new Export(new Handle(7, 0, 64, 3), "/a b", EXPORT.rules());

    assertThat(ExportSettings.read(7, removed)).isEmpty();
    assertThat(stored(ExportSettings.with(removed, EXPORT)).hasIssued(handle)).isTrue();
    assertThat(stored(ExportSettings.with(removed, successor)).hasIssued(handle)).isFalse();
    assertThat(stored(ExportSettings.with(Map.of(), EXPORT)).hasIssued(handle)).isFalse();
  }

  private static SealedExport stored(Map<String, String> settings) {
    return ExportSettings.read(7, settings).get(64L);
  }
}
