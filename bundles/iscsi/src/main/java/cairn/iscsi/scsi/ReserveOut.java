package cairn.iscsi.scsi;

import cairn.iscsi.scsi.Reservations.Type;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * PERSISTENT RESERVE OUT (SPC-4). An instance works out one command's change. Every change outlasts
 * a restart, whatever APTPL says: the hosts of a cluster run on while their filer restarts.
 */
final class ReserveOut {
  private static final int LIST_BYTES = 24;
  private static final int SPEC_I_PT = 0x08;

  /**
   * What a command does.
   *
   * @param attentions what to tell other initiator ports
   * @param aborted the ports whose tasks are aborted
   */
  record Change(Reservations after, Map<String, Sense> attentions, Set<String> aborted) {}

  private final Reservations before;
  private final String port;
  private final int scopeAndType;
  private final long key;
  private final long actionKey;
  private final Map<String, Long> keys;
  private final Map<String, Sense> attentions = new HashMap<>();
  private final Set<String> aborted = new HashSet<>();
  private int generation;
  private @Nullable Type type;
  private String holder;

  private ReserveOut(Reservations before, Request request, ByteBuffer list) {
    this.before = before;
    port = request.attachment().initiatorPort();
    scopeAndType = request.byteAt(2);
    key = list.getLong(0);
    actionKey = list.getLong(8);
    keys = new LinkedHashMap<>(before.keys());
    generation = before.generation();
    type = before.type();
    holder = before.holder();
  }

  static Function<Request, Plan> by(Consumer<ReserveOut> action) {
    return request -> {
      Request.require(request.intAt(5) == LIST_BYTES, Sense.PARAMETER_LIST_LENGTH_ERROR);
      Runnable fence = request.fence();
      return Plan.working(
          LIST_BYTES,
          0,
          (list, _) -> {
            Request.require(list.limit() == LIST_BYTES, Sense.PARAMETER_LIST_LENGTH_ERROR);
            Request.require((list.get(20) & SPEC_I_PT) == 0, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
            return request
                .unit()
                .change(fence, now -> new ReserveOut(now, request, list).decide(action));
          });
    };
  }

  void register() {
    requireNoConflict(keys.getOrDefault(port, 0L) == key);
    setKey();
  }

  /** REGISTER AND IGNORE EXISTING KEY. */
  void setKey() {
    generation++;
    if (actionKey != 0) {
      keys.put(port, actionKey);
      Request.require(
          keys.size() <= Reservations.MAX_REGISTRATIONS, Sense.INSUFFICIENT_REGISTRATION_RESOURCES);
    } else if (keys.remove(port) != null && (holder.equals(port) || keys.isEmpty())) {
      endReservation();
    }
  }

  void reserve() {
    Type wanted = wantedType();
    requireRegistered();
    requireNoConflict(type == null || (type == wanted && before.isHeldBy(port)));
    take(wanted);
  }

  void release() {
    requireRegistered();
    if (type != null && before.isHeldBy(port)) {
      Request.require(scopeAndType == type.code(), Sense.INVALID_RELEASE);
      endReservation();
    }
  }

  void clear() {
    requireRegistered();
    generation++;
    tellOthers(Sense.RESERVATIONS_PREEMPTED);
    keys.clear();
    endReservation();
  }

  void preempt() {
    requireRegistered();
    generation++;
    boolean everyone = type != null && type.isHeldByAll() && actionKey == 0;
    Request.require(everyone || actionKey != 0, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
    requireNoConflict(everyone || keys.containsValue(actionKey));
    boolean takesOver = everyone || keys.getOrDefault(holder, 0L) == actionKey;
    for (String other : List.copyOf(keys.keySet())) {
      if (!other.equals(port) && (everyone || keys.getOrDefault(other, 0L) == actionKey)) {
        keys.remove(other);
        attentions.put(other, Sense.REGISTRATIONS_PREEMPTED);
      }
    }
    if (takesOver) {
      if (wantedType() != type) {
        tellOthers(Sense.RESERVATIONS_RELEASED);
      }
      take(wantedType());
    }
  }

  /** PREEMPT AND ABORT. */
  void evict() {
    preempt();
    aborted.addAll(before.keys().keySet());
    aborted.removeAll(keys.keySet());
  }

  private Change decide(Consumer<ReserveOut> action) {
    action.accept(this);
    return new Change(new Reservations(generation, keys, type, holder), attentions, aborted);
  }

  private Type wantedType() {
    return Type.of(scopeAndType).orElseThrow(() -> Refusal.invalidField(2));
  }

  private void take(Type wanted) {
    type = wanted;
    holder = wanted.isHeldByAll() ? "" : port;
  }

  private void endReservation() {
    if (type != null && type.admitsRegistrants()) {
      tellOthers(Sense.RESERVATIONS_RELEASED);
    }
    type = null;
    holder = "";
  }

  private void tellOthers(Sense attention) {
    keys.keySet().forEach(other -> attentions.put(other, attention));
    attentions.remove(port);
  }

  private void requireRegistered() {
    requireNoConflict(key != 0 && keys.getOrDefault(port, 0L) == key);
  }

  private static void requireNoConflict(boolean allowed) {
    if (!allowed) {
      throw Refusal.conflict();
    }
  }
}
