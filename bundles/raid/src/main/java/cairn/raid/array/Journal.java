package cairn.raid.array;

import cairn.raid.format.Buffer;
import cairn.raid.format.JournalRecord;
import cairn.raid.format.JournalRecord.Entry;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Takes partial-stripe writes through the journal, one at a time. Any thread may call it. */
final class Journal {
  private final Membership membership;

  Journal(Membership membership) {
    this.membership = membership;
  }

  /**
   * Records a write, does it durably, and marks it finished. That mark needs no flush of its own:
   * nobody relies on these stripes' new blocks before the array's next flush, which carries it.
   *
   * @param payloads for each parity: a spare block, then the partial parity of each entry
   */
  synchronized void write(Group group, List<Entry> entries, List<Buffer> payloads, Batch inPlace)
      throws IOException {
    long sequence = membership.journalFloor() + 1;
    batch(group, new JournalRecord(membership.id(), sequence, entries), payloads).writeAndFlush();
    inPlace.writeAndFlush();
    membership.setJournalFloor(sequence);
    batch(group, new JournalRecord(membership.id(), sequence, List.of()), payloads).write();
  }

  private Batch batch(Group group, JournalRecord record, List<Buffer> payloads) {
    Batch batch = new Batch(membership);
    for (int parity = 0; parity < group.parities(); parity++) {
      MemorySegment memory = payloads.get(parity).memory();
      for (Drive drive : group.parityPlaces().get(parity).drives()) {
        record.layOut(drive.disk(), memory, (at, data) -> batch.add(drive, at, data));
      }
    }
    return batch;
  }
}
