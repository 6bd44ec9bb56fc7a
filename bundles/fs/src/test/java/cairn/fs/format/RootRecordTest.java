package cairn.fs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.RaidArray;
import cairn.fs.format.RootRecord.Features;
import java.io.IOException;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class RootRecordTest {
  @Test
  void theLargestFitsAndComesBack() throws IOException {
    byte[] bytes = root(new Features(4, 0, 0), 77).encode();
    assertThat(bytes.length).isLessThanOrEqualTo(RaidArray.MAX_ROOT_BYTES);
    assertThat(RootRecord.decode(bytes).encode()).isEqualTo(bytes);
  }

  @Test
  void refusesWhatALaterReleaseWrote() {
    byte[] later = RootRecord.EMPTY.encode();
    later[0] = 2;
    assertThatThrownBy(() -> RootRecord.decode(later)).hasMessageContaining("format version 2");
    assertThatThrownBy(() -> RootRecord.decode(root(new Features(0, 0, 8), 0).encode()))
        .hasMessageContaining("features 0x8");
  }

  @Test
  void readsUnknownReadOnlyFeaturesOnlyAfterACleanHalt() throws IOException {
    var features = new Features(0, 1, 0);
    assertThat(RootRecord.decode(root(features, RootRecord.NO_LOG).encode()).isReadOnly()).isTrue();
    assertThatThrownBy(() -> RootRecord.decode(root(features, 0).encode()))
        .hasMessageContaining("halted cleanly");
  }

  private static RootRecord root(Features features, long logPosition) {
    return new RootRecord(
        features,
        5,
        3,
        logPosition,
        AggregateMaps.EMPTY,
        Collections.nCopies(RootRecord.MAX_GROUPS, 9L),
        Collections.nCopies(RootRecord.MAX_REQUESTS, -7L));
  }
}
