package cairn.raid.parity;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import java.lang.foreign.MemorySegment;

/**
 * Finds the true contents of a stripe. For one thread.
 *
 * <p>It tries each largest set of members that parity can make again, always with the absent ones
 * and those that fail their checksums in it. It believes a trial only if a witness agrees: a member
 * of the set that comes out with its known checksum, or just as it was read. So a block that is
 * silently wrong is never used to "repair" a good one.
 */
public final class Solver {
  /** The working memory that a solver needs. */
  public static final int SCRATCH_BYTES = Parity.SCRATCH_BYTES + 2 * BLOCK_BYTES;

  /**
   * What became of a stripe.
   *
   * @param consistent whether the blocks in memory now agree with their parity, and may be written;
   *     if not, those that were read are untouched and the absent ones are a guess
   * @param corrected the members that were read, and have been shown to be wrong
   * @param reencoded the parity members that were made again because they, or a block that does not
   *     matter, were wrong: nobody can say which
   * @param lost the live members that are beyond repair
   */
  public record Verdict(boolean consistent, int corrected, int reencoded, int lost) {
    public boolean isClean() {
      return consistent && (corrected | reencoded | lost) == 0;
    }
  }

  private final Parity parity;
  private final MemorySegment scratch;
  private final MemorySegment[] spares;

  public Solver(Parity parity, MemorySegment memory) {
    this.parity = parity;
    this.scratch = memory.asSlice(0, Parity.SCRATCH_BYTES);
    this.spares =
        new MemorySegment[] {
          memory.asSlice(Parity.SCRATCH_BYTES, BLOCK_BYTES),
          memory.asSlice((long) Parity.SCRATCH_BYTES + BLOCK_BYTES, BLOCK_BYTES)
        };
  }

  /** Fills in the absent members and corrects the wrong ones, in place. */
  public Verdict solve(MemorySegment[] blocks, int absent, Evidence evidence) {
    int suspects = absent | failing(blocks, evidence.known() & ~absent, evidence);
    int corrected = search(blocks, absent, evidence, suspects, parity.members() - 1);
    if (corrected >= 0) {
      return new Verdict(true, corrected, 0, 0);
    }
    if (Integer.bitCount(absent) <= parity.parities()) {
      parity.rebuild(blocks, absent, scratch);
    }
    int lost = failing(blocks, evidence.known() & suspects, evidence);
    int unproven = evidence.live() & parity.dataMask() & ~evidence.known();
    if (unproven == 0 && (lost == 0 || absent == 0)) {
      // Everything that matters is either proven or gone for good, so the data is the truth.
      return new Verdict(true, 0, encodeAgain(blocks) & ~absent, lost);
    }
    return new Verdict(false, 0, 0, lost);
  }

  /** Whether the members that are present agree, as far as they can show. Absent ones change. */
  public boolean agrees(MemorySegment[] blocks, int absent) {
    if (Integer.bitCount(absent) >= parity.parities()) {
      return true;
    }
    int erased = absent;
    for (int member = parity.members() - 1; Integer.bitCount(erased) < parity.parities(); ) {
      erased |= 1 << member--;
    }
    return differing(blocks, trial(blocks, erased), erased & ~absent) == 0;
  }

  /** Takes the data as it is, and returns the parity members that had to change. */
  public int encodeAgain(MemorySegment[] blocks) {
    MemorySegment[] trial = trial(blocks, parity.parityMask());
    int changed = differing(blocks, trial, parity.parityMask());
    adopt(blocks, trial, changed);
    return changed;
  }

  /** Returns the corrected members, or -1 if no set that includes {@code erased} has a witness. */
  private int search(MemorySegment[] blocks, int absent, Evidence evidence, int erased, int from) {
    int room = parity.parities() - Integer.bitCount(erased);
    if (room <= 0) {
      return room == 0 ? attempt(blocks, absent, evidence, erased) : -1;
    }
    for (int member = from; member >= 0; member--) {
      if ((erased >> member & 1) == 0) {
        int corrected = search(blocks, absent, evidence, erased | 1 << member, member - 1);
        if (corrected >= 0) {
          return corrected;
        }
      }
    }
    return -1;
  }

  private int attempt(MemorySegment[] blocks, int absent, Evidence evidence, int erased) {
    MemorySegment[] trial = trial(blocks, erased);
    int checked = erased & evidence.known();
    if (failing(trial, checked, evidence) != 0) {
      return -1;
    }
    int present = erased & ~absent;
    int corrected = differing(blocks, trial, present);
    if (checked == 0 && present != 0 && corrected == present) {
      return -1;
    }
    adopt(blocks, trial, corrected | absent);
    return corrected;
  }

  private MemorySegment[] trial(MemorySegment[] blocks, int erased) {
    MemorySegment[] trial = blocks.clone();
    int used = 0;
    for (int rest = erased; rest != 0; rest &= rest - 1) {
      trial[Integer.numberOfTrailingZeros(rest)] = spares[used++];
    }
    parity.rebuild(trial, erased, scratch);
    return trial;
  }

  private static int failing(MemorySegment[] blocks, int members, Evidence evidence) {
    int failing = 0;
    for (int rest = members; rest != 0; rest &= rest - 1) {
      int member = Integer.numberOfTrailingZeros(rest);
      if (Checksum.of(blocks[member]) != evidence.checksums()[member]) {
        failing |= 1 << member;
      }
    }
    return failing;
  }

  private static int differing(MemorySegment[] blocks, MemorySegment[] trial, int members) {
    int differing = 0;
    for (int rest = members; rest != 0; rest &= rest - 1) {
      int member = Integer.numberOfTrailingZeros(rest);
      if (blocks[member].mismatch(trial[member]) >= 0) {
        differing |= 1 << member;
      }
    }
    return differing;
  }

  private static void adopt(MemorySegment[] blocks, MemorySegment[] trial, int members) {
    for (int rest = members; rest != 0; rest &= rest - 1) {
      int member = Integer.numberOfTrailingZeros(rest);
      blocks[member].copyFrom(trial[member]);
    }
  }
}
