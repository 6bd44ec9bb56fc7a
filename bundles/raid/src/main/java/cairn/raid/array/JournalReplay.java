package cairn.raid.array;

import cairn.raid.format.Buffer;
import cairn.raid.format.JournalRecord;
import cairn.raid.format.JournalRecord.Entry;
import cairn.raid.parity.Xor;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finishes the partial-stripe write that a power cut interrupted in one group, while it opens. */
final class JournalReplay implements AutoCloseable {
  private record Copy(int parity, Drive drive, JournalRecord record, Buffer memory) {}

  private final Membership membership;
  private final Group group;
  private final List<Buffer> buffers = new ArrayList<>();
  private final List<Copy> copies = new ArrayList<>();

  private JournalReplay(Membership membership, Group group) {
    this.membership = membership;
    this.group = group;
  }

  /** Replays every group, and raises the floor over all records. The caller commits that. */
  static void run(Membership membership) throws IOException {
    long floor = membership.journalFloor();
    for (Group group : membership.groups()) {
      try (JournalReplay replay = new JournalReplay(membership, group)) {
        floor = Math.max(floor, replay.run());
      }
    }
    membership.setJournalFloor(floor);
  }

  @Override
  public void close() {
    buffers.forEach(Buffer::close);
  }

  private long run() throws IOException {
    for (int parity = 0; parity < group.parities(); parity++) {
      for (Drive drive : group.parityPlaces().get(parity).drives()) {
        load(parity, drive);
      }
    }
    // Of two copies of one record, one that says it is finished is the later.
    JournalRecord newest =
        copies.stream()
            .map(Copy::record)
            .max(
                Comparator.comparingLong(JournalRecord::sequence)
                    .thenComparing(record -> record.entries().isEmpty()))
            .orElse(null);
    if (newest == null) {
      return 0;
    }
    if (newest.sequence() > membership.journalFloor() && !newest.entries().isEmpty()) {
      copies.removeIf(copy -> !copy.record().equals(newest));
      redo(newest);
    }
    return newest.sequence();
  }

  private void load(int parity, Drive drive) {
    Buffer memory = Buffer.ofBlocks(JournalRecord.MAX_BLOCKS);
    buffers.add(memory);
    try {
      JournalRecord.read(drive.disk(), memory.memory())
          .filter(record -> record.array().equals(membership.id()))
          .ifPresent(record -> copies.add(new Copy(parity, drive, record, memory)));
    } catch (IOException e) {
      membership.readFailed(drive, e);
    }
  }

  private void redo(JournalRecord record) throws IOException {
    var stripes = new Stripes(record.entries().stream().mapToLong(Entry::stripe));
    int written = record.entries().stream().mapToInt(Entry::written).reduce(0, (a, b) -> a | b);
    List<BitSet> chosen = Stream.generate(BitSet::new).limit(group.places().size()).toList();
    try (StripeRun run = StripeRun.read(membership, group, stripes, written)) {
      for (int index = 0; index < record.entries().size(); index++) {
        Entry entry = record.entries().get(index);
        boolean guessing = (run.absent(index) & entry.written()) != 0;
        // If a parity disk lacks the record, nothing was overwritten yet, and a guess for a lost
        // block would set the two parities against each other.
        if (!guessing || isOnEveryParity(entry.stripe())) {
          int members = entry.written() | makeParity(run, entry, index);
          for (int rest = members; rest != 0; rest &= rest - 1) {
            chosen.get(Integer.numberOfTrailingZeros(rest)).set(index);
          }
        }
      }
      // The written blocks go back too: a place's two disks may have been torn differently.
      Batch batch = new Batch(membership);
      for (int member = 0; member < chosen.size(); member++) {
        batch.add(group.place(member), stripes, run.column(member), chosen.get(member));
      }
      batch.writeAndFlush();
    }
  }

  /** Returns the parity members that it had partial parity for. */
  private int makeParity(StripeRun run, Entry entry, int index) {
    int mask = entry.written() | group.parity().parityMask();
    @Nullable MemorySegment[] blocks = new MemorySegment[group.places().size()];
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int member = Integer.numberOfTrailingZeros(rest);
      blocks[member] = run.block(member, index);
    }
    group.parity().encode(blocks);
    int made = 0;
    for (Copy copy : copies) {
      int member = group.columns() + copy.parity();
      if ((made >> member & 1) == 0) {
        Xor.into(run.block(member, index), copy.memory().block(1 + index));
        made |= 1 << member;
      }
    }
    return made;
  }

  private boolean isOnEveryParity(long stripe) {
    for (Place place : group.parityPlaces()) {
      Drive source = place.source();
      if (source != null
          && !source.isDropped()
          && stripe < place.readableStripes()
          && copies.stream().noneMatch(copy -> place.drives().contains(copy.drive()))) {
        return false;
      }
    }
    return true;
  }
}
