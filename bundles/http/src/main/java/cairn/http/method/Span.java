package cairn.http.method;

import cairn.api.fs.FileService;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes of a file from one offset up to another. */
record Span(long startBytes, long endBytes) {
  private static final Pattern ONE = Pattern.compile("(?i:bytes)=[ \\t]*([0-9]*)-([0-9]*)");

  /**
   * What a Range header asks for (RFC 9110 section 14), which is no byte if it cannot be satisfied.
   * Empty if the header is to be ignored, as one with several ranges is.
   */
  static Optional<Span> of(@Nullable String header, long sizeBytes) {
    Matcher range = ONE.matcher(header == null ? "" : header);
    if (!range.matches() || (range.group(1) + range.group(2)).isEmpty()) {
      return Optional.empty();
    }
    if (range.group(1).isEmpty()) {
      return Optional.of(
          new Span(sizeBytes - Math.min(number(range.group(2)), sizeBytes), sizeBytes));
    }
    long first = number(range.group(1));
    long last = range.group(2).isEmpty() ? FileService.MAX_FILE_BYTES : number(range.group(2));
    return last < first
        ? Optional.empty()
        : Optional.of(new Span(Math.min(first, sizeBytes), Math.min(last + 1, sizeBytes)));
  }

  long lengthBytes() {
    return endBytes - startBytes;
  }

  /** Cut down to the size of the largest file. */
  private static long number(String digits) {
    return digits
        .chars()
        .asLongStream()
        .reduce(0, (sum, digit) -> Math.min(10 * sum + digit - '0', FileService.MAX_FILE_BYTES));
  }
}
