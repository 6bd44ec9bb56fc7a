package cairn.testkit.model;

import cairn.api.fs.FileRequest;
import java.util.regex.Pattern;

/** Requests in one short line, for traces. */
final class Descriptions {
  private static final Pattern HANDLE =
      Pattern.compile("Handle\\[volumeId=-?\\d*?(\\d{1,3}), snapshotId=0, inode=(\\d+), [^]]*]");
  private static final Pattern BUFFER = Pattern.compile("java\\.nio\\.\\w+|target=\\[B@\\w+");
  private static final Pattern UNSET = Pattern.compile("\\w+=null(, )?");
  private static final Pattern RUN = Pattern.compile("(.)\\1{7,}+");
  private static final Pattern CONTROL = Pattern.compile("\\p{Cntrl}");

  private Descriptions() {}

  static String of(FileRequest<?> request) {
    String text = HANDLE.matcher(request.toString()).replaceAll("#$2@$1");
    text = BUFFER.matcher(text).replaceAll("");
    return shorten(UNSET.matcher(text).replaceAll(""));
  }

  /** Shows a run of one character as its length. */
  static String shorten(String text) {
    return RUN.matcher(CONTROL.matcher(text).replaceAll("?"))
        .replaceAll(run -> "$1{" + run.group().length() / run.group(1).length() + "}");
  }
}
