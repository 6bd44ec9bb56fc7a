package cairn.testkit.model;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;

/** A file's bytes, as pages that are never changed once made, so that copies can share them. */
final class SparseData {
  static final int PAGE_BYTES = 4096;
  private static final byte[] ZEROS = new byte[PAGE_BYTES];

  /** By page number. A page of zeros is never kept. */
  private final NavigableMap<Long, byte[]> pages = new TreeMap<>();

  void copyFrom(SparseData other) {
    pages.putAll(other.pages);
  }

  long storedBytes() {
    return (long) pages.size() * PAGE_BYTES;
  }

  long firstMissingPage() {
    long number = 0;
    while (pages.containsKey(number)) {
      number++;
    }
    return number;
  }

  byte[] read(long offsetBytes, int lengthBytes) {
    byte[] result = new byte[lengthBytes];
    for (int done = 0; done < lengthBytes; ) {
      long at = offsetBytes + done;
      int within = (int) (at % PAGE_BYTES);
      int count = Math.min(PAGE_BYTES - within, lengthBytes - done);
      System.arraycopy(page(at / PAGE_BYTES), within, result, done, count);
      done += count;
    }
    return result;
  }

  void write(long offsetBytes, byte[] data) {
    for (int done = 0; done < data.length; ) {
      long at = offsetBytes + done;
      int within = (int) (at % PAGE_BYTES);
      int count = Math.min(PAGE_BYTES - within, data.length - done);
      byte[] page = page(at / PAGE_BYTES).clone();
      System.arraycopy(data, done, page, within, count);
      put(at / PAGE_BYTES, page);
      done += count;
    }
  }

  void zero(long fromBytes, long toBytes) {
    if (fromBytes >= toBytes) {
      return;
    }
    var touched = pages.subMap(fromBytes / PAGE_BYTES, true, (toBytes - 1) / PAGE_BYTES, true);
    for (long number : new TreeSet<>(touched.keySet())) {
      long start = number * PAGE_BYTES;
      byte[] page = page(number).clone();
      Arrays.fill(
          page,
          Math.clamp(fromBytes - start, 0, PAGE_BYTES),
          Math.clamp(toBytes - start, 0, PAGE_BYTES),
          (byte) 0);
      put(number, page);
    }
  }

  /** The offset of the first byte from here on that is not zero; the largest long if none is. */
  long nextNonZero(long offsetBytes) {
    for (Map.Entry<Long, byte[]> entry : pages.tailMap(offsetBytes / PAGE_BYTES).entrySet()) {
      long start = entry.getKey() * PAGE_BYTES;
      int from = Math.clamp(offsetBytes - start, 0, PAGE_BYTES);
      int found = Arrays.mismatch(entry.getValue(), from, PAGE_BYTES, ZEROS, from, PAGE_BYTES);
      if (found >= 0) {
        return start + from + found;
      }
    }
    return Long.MAX_VALUE;
  }

  boolean hasSamePage(SparseData other, long number) {
    return Arrays.equals(page(number), other.page(number));
  }

  /** The offset of a byte in which the two differ; -1 if there is none. */
  long difference(SparseData other) {
    for (SparseData side : new SparseData[] {this, other}) {
      for (long number : side.pages.keySet()) {
        int found = Arrays.mismatch(page(number), other.page(number));
        if (found >= 0) {
          return number * PAGE_BYTES + found;
        }
      }
      if (pages.size() == other.pages.size()) {
        break;
      }
    }
    return -1;
  }

  private byte[] page(long number) {
    return pages.getOrDefault(number, ZEROS);
  }

  private void put(long number, byte[] page) {
    if (Arrays.equals(page, ZEROS)) {
      pages.remove(number);
    } else {
      pages.put(number, page);
    }
  }
}
