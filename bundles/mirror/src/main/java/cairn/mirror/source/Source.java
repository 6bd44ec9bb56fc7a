package cairn.mirror.source;

import cairn.api.mirror.VolumeSender;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import cairn.mirror.engine.SourceEngine;
import cairn.mirror.engine.SourceEngine.Outgoing;
import cairn.mirror.engine.SourceEngine.Sending;
import cairn.mirror.protocol.Begin;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Link;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Subject;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Table;
import cairn.mirror.state.Trees;
import cairn.mirror.stream.FrameWriter;
import cairn.mirror.verify.DigestWriter;
import cairn.mirror.volume.VolumeSource;
import java.io.IOException;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers destinations. Any thread may call it. */
public final class Source {
  /** The most that are sent at once. Each has about 12 MiB of buffers on the heap. */
  public static final int MAX_TRANSFERS = 8;

  private final Host host;
  private final SourceEngine volumes;
  private final SourceEngine qtrees;
  private final Pace pace;
  private final Table<Outbound> table;
  private final Map<Registry.Key, Registry> attempts = new ConcurrentHashMap<>();

  public Source(Host host, VolumeSender sender, SourceEngine qtrees, Pace pace) {
    this.host = host;
    this.qtrees = qtrees;
    this.pace = pace;
    volumes = new VolumeSource(host, sender);
    table = Outbound.table(host.settings());
  }

  /** A link on which this source works inside the reader's calls. */
  public Link link(String peer) {
    return call ->
        new LocalAnswer(
            call.stream(),
            out -> new Response(() -> answer(peer, call.request()), out, host.clock()));
  }

  /**
   * Acts on a request. A refusal is a {@link StorageException}.
   *
   * @param peer who asks, as the link has proved; empty for this filer
   */
  public Body answer(String peer, Request request) {
    return switch (request) {
      case Request.Survey survey -> Body.of(offer(peer, survey.subject()).catalog(survey));
      case Request.Send send -> send(peer, send);
      case Request.Settle settle -> settle(peer, settle);
      case Request.Digest digest -> digest(offer(peer, digest.subject()), digest.snapshot());
      case Request.Release(Subject subject) -> {
        long volumeId = subject.source().volumeId();
        requireOwner(peer, volumeId, subject.id());
        release(volumeId, subject.id());
        yield Body.of(new Done());
      }
      case Request.Join _ -> throw new StorageException("this link takes no token");
    };
  }

  /** Ends a relationship on this side: its transfer, its holds and its snapshots. */
  public void release(long volumeId, String id) {
    attempts.remove(new Registry.Key(volumeId, id));
    if (host.volumes().find(volumeId).isPresent()) {
      Offer.keepOnly(host, volumeId, id, List.of(), true);
      table.remove(volumeId, id);
    }
  }

  /**
   * Ends the mirror that a resync has turned round. Its holds would pin old snapshots on both
   * sides, and the new mirror's base is all that the way back needs.
   *
   * @param qtree the one here that has become a destination; 0 for the volume
   * @param peer the key of its new source
   */
  public void releaseReversed(long volumeId, int qtree, String peer, Place newSource) {
    table.list(volumeId).stream()
        .filter(known -> known.peer().equals(peer))
        .map(Outbound::subject)
        .filter(old -> old.source().qtree() == qtree && old.destination().equals(newSource))
        .forEach(old -> release(volumeId, old.id()));
  }

  private Offer offer(String peer, Subject subject) {
    Offer offer = Offer.find(host, subject.id(), subject.source());
    requireOwner(peer, offer.volumeId(), subject.id());
    return offer;
  }

  private void requireOwner(String peer, long volumeId, String id) {
    if (table.find(volumeId, id).filter(known -> !known.peer().equals(peer)).isPresent()) {
      throw new StorageException("this mirror belongs to another peer; release it at the source");
    }
  }

  /** The record comes before any hold, so that every hold can be found and released. */
  private void remember(String peer, Subject asked, Offer offer, Request.@Nullable Send send) {
    long volumeId = offer.volumeId();
    Optional<Outbound> known = table.find(volumeId, asked.id());
    if (known.isEmpty() && table.list(volumeId).size() >= Outbound.MAX_PER_VOLUME) {
      throw new StorageException(
          "a volume and its qtrees have at most " + Outbound.MAX_PER_VOLUME + " destinations");
    }
    var subject =
        new Subject(asked.id(), offer.address(), asked.destination(), asked.alertSeconds());
    List<Outbound.Entry> registry =
        known.filter(_ -> send != null).map(Outbound::registry).orElse(List.of());
    List<UUID> before = known.map(Outbound::vouched).orElse(List.of());
    List<UUID> vouched = send == null ? before : vouched(offer, send, before);
    table.put(volumeId, asked.id(), new Outbound(peer, subject, registry, vouched));
  }

  /** A destination's word alone never makes this filer vouch for a snapshot. */
  private static List<UUID> vouched(Offer offer, Request.Send send, List<UUID> before) {
    return Stream.concat(send.keep().stream(), Stream.of(send.snapshot()))
        .filter(uuid -> before.contains(uuid) || offer.snapshot(uuid).isPresent())
        .toList();
  }

  private Body settle(String peer, Request.Settle settle) {
    Offer offer = offer(peer, settle.subject());
    attempts.remove(new Registry.Key(offer.volumeId(), offer.id()));
    remember(peer, settle.subject(), offer, null);
    Offer.keepOnly(host, offer.volumeId(), offer.id(), settle.keep(), true);
    return Body.of(new Done());
  }

  private Body send(String peer, Request.Send send) {
    Offer offer = offer(peer, send.subject());
    remember(peer, send.subject(), offer, send);
    Set<UUID> keep = new HashSet<>(send.keep());
    keep.add(send.snapshot());
    Offer.keepOnly(host, offer.volumeId(), offer.id(), keep, false);
    Optional<Snapshot> snapshot = offer.snapshot(send.snapshot());
    if (snapshot.isEmpty()) {
      return Body.of(new Begin(send.snapshot(), send.base(), true, 0, 0));
    }
    Outgoing transfer = outgoing(offer, send, snapshot.get());
    Registry registry = admit(new Registry.Key(offer.volumeId(), offer.id()));
    try {
      return ship(send, transfer, registry);
    } catch (RuntimeException failure) {
      registry.close();
      throw failure;
    }
  }

  private synchronized Registry admit(Registry.Key key) {
    if (attempts.size() >= MAX_TRANSFERS && !attempts.containsKey(key)) {
      throw new StorageException("it is sending " + MAX_TRANSFERS + " transfers already");
    }
    return new Registry(host, key, attempts);
  }

  private Body ship(Request.Send send, Outgoing transfer, Registry registry) {
    Optional<Outbound.Entry> resumed = registry.resume(send.checkpoints());
    byte[] position = Base64.getDecoder().decode(resumed.map(Outbound.Entry::position).orElse(""));
    Sending sending = (transfer.qtree() == 0 ? volumes : qtrees).open(transfer, position);
    long checkpoint = resumed.map(Outbound.Entry::number).orElse(0L);
    var begin = new Begin(send.snapshot(), send.base(), false, checkpoint, sending.expectedBytes());
    return new Shipment(host, pace, begin, sending, registry);
  }

  private Outgoing outgoing(Offer offer, Request.Send send, Snapshot snapshot) {
    int qtree = offer.address().qtree();
    if (qtree == 0) {
      Set<UUID> common = Set.copyOf(send.common());
      List<Long> ids =
          offer.snapshots().stream()
              .filter(other -> common.contains(other.uuid()))
              .map(Snapshot::id)
              .toList();
      long baseId = ids.isEmpty() ? 0 : ids.getLast();
      return new Outgoing(offer.volumeId(), 0, snapshot.id(), baseId, ids, false);
    }
    long baseId = send.base() == null ? 0 : require(offer, send.base()).id();
    require(offer, snapshot.uuid());
    return new Outgoing(offer.volumeId(), qtree, snapshot.id(), baseId, List.of(), send.remap());
  }

  private Snapshot require(Offer offer, UUID uuid) {
    return offer
        .snapshot(uuid)
        .filter(snapshot -> new Trees(host).exists(Trees.inSnapshot(offer.top(), snapshot.id())))
        .orElseThrow(
            () -> new StorageException("the snapshot that the destination has is gone from here"));
  }

  private Body digest(Offer offer, UUID uuid) {
    var writer = new DigestWriter(host, Trees.inSnapshot(offer.top(), require(offer, uuid).id()));
    return new Body() {
      @Override
      public Record message() {
        return new Done();
      }

      @Override
      public boolean step(FrameWriter out) throws IOException {
        return writer.step(out);
      }
    };
  }
}
