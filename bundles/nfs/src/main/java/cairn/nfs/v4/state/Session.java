package cairn.nfs.v4.state;

import cairn.nfs.v4.wire.Status;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A session and its reply cache (RFC 8881 section 2.10.6). Any thread may call it. */
public final class Session {
  /** What has become of the latest request on a slot. */
  private static final class Slot {
    int sequence;
    boolean used;
    boolean busy;
    int uid;
    byte @Nullable [] reply;
  }

  /** How to treat a request. */
  public sealed interface Turn {
    /** Serve it, and then {@link Session#release} the slot. */
    record Fresh() implements Turn {}

    /** It has been served, with this reply; null if that was not kept. */
    record Repeated(byte @Nullable [] reply) implements Turn {}
  }

  private static final Turn FRESH = new Turn.Fresh();

  private final UUID id = UUID.randomUUID();
  private final Client client;
  private final Channel fore;
  private final Channel back;
  private final Slot[] slots;
  private int busySlots;

  Session(Client client, Channel fore, Channel back) {
    this.client = client;
    this.fore = fore;
    this.back = back;
    slots = new Slot[fore.slots()];
    Arrays.setAll(slots, _ -> new Slot());
  }

  public UUID id() {
    return id;
  }

  public Client client() {
    return client;
  }

  public Channel fore() {
    return fore;
  }

  public Channel back() {
    return back;
  }

  /** Decides on a request by its slot and sequence number, and renews the lease. */
  public synchronized Turn take(int slotId, int sequence, int uid) {
    Status.BADSLOT.unless(slotId >= 0 && slotId < slots.length);
    Slot slot = slots[slotId];
    client.renew();
    if (slot.used && sequence == slot.sequence) {
      Status.DELAY.unless(!slot.busy);
      Status.SEQ_FALSE_RETRY.unless(uid == slot.uid);
      return new Turn.Repeated(slot.reply);
    }
    Status.SEQ_MISORDERED.unless(sequence == slot.sequence + 1);
    // A client that has given up on a request goes on with the next number.
    Status.DELAY.unless(!slot.busy);
    slot.sequence = sequence;
    slot.used = true;
    slot.busy = true;
    slot.uid = uid;
    slot.reply = null;
    busySlots++;
    return FRESH;
  }

  /** Ends a request, and keeps its reply unless that is null. */
  public synchronized void release(int slotId, byte @Nullable [] reply) {
    slots[slotId].busy = false;
    slots[slotId].reply = reply;
    busySlots--;
    client.renew();
  }

  synchronized boolean isBusy() {
    return busySlots > 0;
  }
}
