package cairn.raid.parity;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Row parity, and row-diagonal parity with the prime 17.
 *
 * <p>A block is 16 rows of 256 bytes. Data column c has position c and row parity has position 16,
 * however many columns there are, so a column of zeros can join without changing any parity. Row r
 * at position c lies on diagonal (r + c) mod 17. Diagonals 0 to 15 are the rows of the diagonal
 * parity block, and diagonal 16 is not stored.
 *
 * @param data the number of data members
 * @param parities 0, 1 or 2
 */
public record Parity(int data, int parities) {
  public static final int MAX_DATA = 16;

  /** The working memory that {@link #rebuild} needs. */
  public static final int SCRATCH_BYTES = 3 * BLOCK_BYTES;

  private static final int PRIME = 17;
  private static final int ROWS = PRIME - 1;
  private static final int ROW_BYTES = BLOCK_BYTES / ROWS;
  private static final int ROW_PARITY_POSITION = ROWS;

  public int members() {
    return data + parities;
  }

  public int dataMask() {
    return (1 << data) - 1;
  }

  public int parityMask() {
    return ((1 << parities) - 1) << data;
  }

  /** Computes the parity members from the data members. A null data member counts as zeros. */
  public void encode(@Nullable MemorySegment[] blocks) {
    MemorySegment row = parities > 0 ? blocks[data] : null;
    MemorySegment diagonal = parities > 1 ? blocks[data + 1] : null;
    if (row != null) {
      sumRows(blocks, row, data);
    }
    if (diagonal != null) {
      diagonal.fill((byte) 0);
      addDiagonals(blocks, diagonal, 0);
    }
  }

  /** Overwrites the members in the mask, no more than there are parities, from all the others. */
  public void rebuild(MemorySegment[] blocks, int erased, MemorySegment scratch) {
    if (Integer.bitCount(erased) > parities) {
      throw new IllegalArgumentException("more erasures than parities");
    }
    int inRows = erased & ((2 << data) - 1);
    int first = Integer.numberOfTrailingZeros(inRows);
    if (Integer.bitCount(inRows) == 2) {
      rebuildPair(blocks, first, Integer.numberOfTrailingZeros(inRows & (inRows - 1)), scratch);
    } else if (inRows != 0) {
      sumRows(blocks, blocks[first], first);
    }
    if (erased != inRows) {
      addDiagonals(blocks, blocks[data + 1].fill((byte) 0), 0);
    }
  }

  /**
   * What is left of each row and diagonal, once the survivors are taken out, is the sum of two
   * unknown rows. One diagonal misses the second member, and gives a row of the first; that row
   * gives a row of the second; its diagonal gives another of the first; and so on through all 16.
   */
  private void rebuildPair(MemorySegment[] blocks, int first, int second, MemorySegment scratch) {
    MemorySegment a = blocks[first].fill((byte) 0);
    MemorySegment b = blocks[second];
    sumRows(blocks, b, second);
    MemorySegment diagonals = scratch.asSlice(0, (long) PRIME * ROW_BYTES).fill((byte) 0);
    diagonals.copyFrom(blocks[data + 1]);
    addDiagonals(blocks, diagonals, 1 << first | 1 << second);
    for (int row = 0; row < ROWS; row++) {
      // All the rows and all the diagonals have the same sum, which gives the one not stored.
      addRow(diagonals, ROWS, diagonals, row);
      addRow(diagonals, ROWS, b, row);
    }
    int stride = PRIME + position(second) - position(first);
    int previous = ROWS;
    for (int step = 0; step < ROWS; step++) {
      int row = (previous + stride) % PRIME;
      addRow(a, row, diagonals, (row + position(first)) % PRIME);
      if (previous != ROWS) {
        addRow(a, row, b, previous);
      }
      addRow(b, row, a, row);
      previous = row;
    }
  }

  private void sumRows(@Nullable MemorySegment[] blocks, MemorySegment sum, int skipped) {
    boolean empty = true;
    for (int member = 0; member <= data; member++) {
      MemorySegment block = blocks[member];
      if (member == skipped || block == null) {
        continue;
      }
      if (empty) {
        sum.copyFrom(block);
        empty = false;
      } else {
        Xor.into(sum, block);
      }
    }
    if (empty) {
      sum.fill((byte) 0);
    }
  }

  private void addDiagonals(@Nullable MemorySegment[] blocks, MemorySegment sum, int skippedMask) {
    for (int member = 0; member <= data; member++) {
      MemorySegment block = blocks[member];
      if (block != null && (skippedMask >> member & 1) == 0) {
        int shift = position(member) * ROW_BYTES;
        Xor.into(sum, shift, block, 0, BLOCK_BYTES - shift);
        Xor.into(sum, 0, block, PRIME * ROW_BYTES - shift, shift - ROW_BYTES);
      }
    }
  }

  private int position(int member) {
    return member == data ? ROW_PARITY_POSITION : member;
  }

  private static void addRow(MemorySegment target, int targetRow, MemorySegment source, int row) {
    Xor.into(target, targetRow * ROW_BYTES, source, row * ROW_BYTES, ROW_BYTES);
  }
}
