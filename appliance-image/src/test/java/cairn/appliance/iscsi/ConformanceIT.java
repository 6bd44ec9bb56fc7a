package cairn.appliance.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Outcome;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** libiscsi's iscsi-test-cu. It counts a skipped test as passed, so they are counted here. */
class ConformanceIT extends OneTarget {
  /** It wants a first descriptor that does not start at the LBA asked for: see the manual. */
  private static final String AGAINST_THE_STANDARD = "GetLBAStatus.UnmapSingle";

  private static final Pattern TEST =
      Pattern.compile("Test: (\\S+) \\.\\.\\.(.*?)(passed|(?<!\\[)FAILED)", Pattern.DOTALL);

  private static final String QUICK =
      """
      SCSI.CompareAndWrite.DpoFua SCSI.CompareAndWrite.InvalidDataOutSize SCSI.ExtendedCopy
      SCSI.GetLBAStatus.Simple SCSI.Inquiry SCSI.Mandatory SCSI.ModeSense6 SCSI.PrinReadKeys
      SCSI.PrinReportCapabilities SCSI.ProutReserve SCSI.ProutClear SCSI.ProutPreempt SCSI.Read10
      SCSI.ReadCapacity16 SCSI.ReceiveCopyResults SCSI.ReportSupportedOpcodes
      SCSI.Reserve6.2Initiators SCSI.Unmap.VPD SCSI.Unmap.ZeroBlocks SCSI.Verify16
      SCSI.Write16.BeyondEol SCSI.WriteSame16.UnmapVPD iSCSI.iSCSIdatasn iSCSI.iSCSIResiduals
      iSCSI.iSCSITMF""";

  @Test
  void aQuickSubsetPasses() throws Exception {
    provide("2g", "-s 1g -t");

    Map<String, String> verdicts = run(List.of(QUICK.split("\\s+")), url(""));

    assertThat(verdicts).hasSizeGreaterThan(70);
    assertThat(verdicts)
        .allSatisfy((test, verdict) -> assertThat(verdict).as(test).isEqualTo("passed"));
  }

  @Test
  @Tag("long")
  void everySuitePassesOrIsSkipped() throws Exception {
    provide("2g", "-s 1g -t");
    List<String> suites =
        Outcome.of(List.of("iscsi-test-cu", "--list"))
            .succeeded()
            .lines()
            .filter(line -> line.matches("i?SCSI\\.[^.]+"))
            .toList();

    Map<String, String> verdicts = run(suites, url(""));

    assertThat(verdicts.remove(AGAINST_THE_STANDARD)).isEqualTo("FAILED");
    assertThat(
            verdicts.values().stream()
                .collect(Collectors.groupingBy(v -> v, Collectors.counting())))
        .containsExactlyInAnyOrderEntriesOf(Map.of("passed", 202L, "skipped", 27L));
  }

  @Test
  @Tag("long")
  void twoPathsLeadToOneDisk() throws Exception {
    provide("2g", "-s 1g -t");

    Map<String, String> verdicts = run(List.of("SCSI.MultipathIO"), url(""), url(""));

    assertThat(verdicts.values()).hasSize(4).containsOnly("passed");
  }

  /** One process for each suite, so that one's state does not reach the next. */
  private Map<String, String> run(List<String> suites, String... urls) throws Exception {
    Map<String, String> verdicts = new TreeMap<>();
    for (String suite : suites) {
      var program =
          new ProcessBuilder(
              "iscsi-test-cu", "--dataloss", "-i", host, "-I", otherHost, "-t", suite);
      program.command().addAll(List.of(urls));
      String printed = Outcome.of(program).out();
      assertThat(printed).contains("Run Summary");
      for (Matcher test = TEST.matcher(printed); test.find(); ) {
        boolean skipped = test.group(2).contains("[SKIPPED]") && test.group(3).equals("passed");
        verdicts.put(
            suite.split("\\.")[1] + "." + test.group(1), skipped ? "skipped" : test.group(3));
      }
    }
    return verdicts;
  }
}
