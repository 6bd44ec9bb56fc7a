package cairn.iscsi.transport;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** A session's operational parameters, and how each is negotiated (RFC 7143 section 13). */
final class Parameters {
  static final String SEGMENT_KEY = "MaxRecvDataSegmentLength";
  static final String REJECT = "Reject";
  static final String NOT_UNDERSTOOD = "NotUnderstood";
  static final int DEFAULT_SEGMENT_BYTES = 8192;
  static final int MAX_RECEIVED_SEGMENT_BYTES = 256 << 10;

  private static final int MAX_BURST_BYTES = 1 << 20;
  private static final int MAX_FIRST_BURST_BYTES = 256 << 10;
  private static final int MIN_LENGTH = 512;
  private static final int MAX_LENGTH = (1 << 24) - 1;
  private static final int MAX_COUNT = 65535;
  private static final int MAX_SECONDS = 3600;
  private static final String CRC32C = "CRC32C";

  private boolean headerDigest;
  private boolean dataDigest;
  private boolean initialR2t = true;
  private boolean immediateData = true;
  private int sentSegmentBytes = DEFAULT_SEGMENT_BYTES;
  private int burstBytes = 256 << 10;
  private int firstBurstBytes = 64 << 10;

  /** Answers the keys of a login request. */
  void negotiate(Map<String, String> offers, Map<String, String> answers) {
    // The first burst may not exceed the others, in whichever order the two are offered.
    offers.entrySet().stream()
        .sorted(Map.Entry.comparingByKey((one, other) -> rank(one) - rank(other)))
        .forEach(
            offer ->
                answer(offer.getKey(), offer.getValue())
                    .ifPresent(value -> answers.put(offer.getKey(), value)));
  }

  /** The answer to a key after login, when only declarations can change anything. */
  Optional<String> renegotiate(String key, String value) {
    if (key.equals(SEGMENT_KEY)) {
      return answer(key, value);
    }
    return new Parameters()
        .answer(key, value)
        .map(answer -> answer.equals(NOT_UNDERSTOOD) ? answer : REJECT);
  }

  boolean headerDigest() {
    return headerDigest;
  }

  boolean dataDigest() {
    return dataDigest;
  }

  boolean initialR2t() {
    return initialR2t;
  }

  boolean immediateData() {
    return immediateData;
  }

  /** The most data that the initiator takes in one PDU. */
  int sentSegmentBytes() {
    return sentSegmentBytes;
  }

  int burstBytes() {
    return burstBytes;
  }

  int firstBurstBytes() {
    return Math.min(firstBurstBytes, burstBytes);
  }

  private static int rank(String key) {
    return key.equals("FirstBurstLength") ? 1 : 0;
  }

  /** Empty for a declaration, which has no answer. */
  private Optional<String> answer(String key, String value) {
    if (key.equals("InitiatorAlias") || value.equals(NOT_UNDERSTOOD)) {
      return Optional.empty();
    }
    if (key.equals(SEGMENT_KEY)) {
      String taken = least(value, MIN_LENGTH, MAX_LENGTH, MAX_LENGTH, n -> sentSegmentBytes = n);
      return Optional.of(taken).filter(REJECT::equals);
    }
    return Optional.of(
        switch (key) {
          case "HeaderDigest" -> digest(value, on -> headerDigest = on);
          case "DataDigest" -> digest(value, on -> dataDigest = on);
          case "InitialR2T" -> asOffered(value, on -> initialR2t = on);
          case "ImmediateData" -> asOffered(value, on -> immediateData = on);
          case "DataPDUInOrder", "DataSequenceInOrder" -> isBoolean(value) ? "Yes" : REJECT;
          case "MaxBurstLength" ->
              least(value, MIN_LENGTH, MAX_LENGTH, MAX_BURST_BYTES, n -> burstBytes = n);
          case "FirstBurstLength" ->
              least(
                  value,
                  MIN_LENGTH,
                  MAX_LENGTH,
                  Math.min(MAX_FIRST_BURST_BYTES, burstBytes),
                  n -> firstBurstBytes = n);
          case "MaxConnections", "MaxOutstandingR2T" -> least(value, 1, MAX_COUNT, 1, _ -> {});
          case "DefaultTime2Wait" -> least(value, 0, MAX_SECONDS, MAX_SECONDS, _ -> {});
          case "DefaultTime2Retain" -> least(value, 0, MAX_SECONDS, 0, _ -> {});
          case "ErrorRecoveryLevel" -> least(value, 0, 2, 0, _ -> {});
          case "iSCSIProtocolLevel" -> least(value, 0, 31, 1, _ -> {});
          case "TaskReporting" -> firstOf(value, List.of("RFC3720"));
          // Markers are obsolete, but initiators still offer them (section 13.25).
          case "IFMarker", "OFMarker" -> "No";
          case "IFMarkInt", "OFMarkInt" -> REJECT;
          default -> NOT_UNDERSTOOD;
        });
  }

  /** The first of the offered values that is supported. */
  static String firstOf(String offered, List<String> supported) {
    return Arrays.stream(offered.split(",")).filter(supported::contains).findFirst().orElse(REJECT);
  }

  private static String digest(String offered, Consumer<Boolean> setter) {
    String chosen = firstOf(offered, List.of(CRC32C, "None"));
    setter.accept(chosen.equals(CRC32C));
    return chosen;
  }

  private static boolean isBoolean(String value) {
    return value.equals("Yes") || value.equals("No");
  }

  private static String asOffered(String value, Consumer<Boolean> setter) {
    if (!isBoolean(value)) {
      return REJECT;
    }
    setter.accept(value.equals("Yes"));
    return value;
  }

  /** The lesser of an offer and our own value, if the offer is in its legal range. */
  private static String least(String offered, int min, int max, int own, IntConsumer setter) {
    long number = TextKeys.number(offered);
    if (number < min || number > max) {
      return REJECT;
    }
    int agreed = (int) Math.min(number, own);
    setter.accept(agreed);
    return Integer.toString(agreed);
  }
}
