package cairn.smb.lock;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.lock.ByteRange;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.LockWaits;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * LOCK: MS-SMB2 3.3.5.14.
 *
 * @param durable says which opens may send a request again after a reconnect
 */
public record Lock(Opens opens, Predicate<Open> durable) implements Handler {
  private static final int STRUCTURE_SIZE = 4;
  private static final int FIRST_ELEMENT = 24;
  private static final int ELEMENT_BYTES = 24;
  private static final int MAX_ELEMENTS = 256;
  private static final int SHARED = 0x1;
  private static final int EXCLUSIVE = 0x2;
  private static final int UNLOCK = 0x4;
  private static final int FAIL_IMMEDIATELY = 0x10;

  private record Element(ByteRange range, int flags) {}

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    Open open = opens.find(request, 8);
    List<Element> elements = elements(request.body());
    require(!open.isDirectory(), NtStatus.INVALID_PARAMETER);
    open.requireAny(AccessMask.READ_DATA | AccessMask.WRITE_DATA | AccessMask.APPEND_DATA);
    request.reply(STRUCTURE_SIZE, 0).writeShortLE(0);
    boolean numbered =
        durable.test(open) && request.connection().dialect().atLeast(Dialect.SMB_2_1);
    if (!numbered) {
      return apply(request, open, elements);
    }
    int sequence = request.body().getIntLE(4);
    Sequences sequences = open.attachments().get(Sequences.class, Sequences::new);
    return sequences.isRepeat(sequence)
        ? DONE
        : apply(request, open, elements).thenRun(() -> sequences.succeeded(sequence));
  }

  private static List<Element> elements(ByteBuf body) {
    int count = body.getUnsignedShortLE(2);
    require(count > 0, NtStatus.INVALID_PARAMETER);
    require(count <= MAX_ELEMENTS, NtStatus.INSUFFICIENT_RESOURCES);
    ByteBuf in = body.slice(FIRST_ELEMENT, count * ELEMENT_BYTES);
    List<Element> elements = new ArrayList<>();
    while (in.isReadable()) {
      long offset = in.readLongLE();
      long length = in.readLongLE();
      int flags = in.readIntLE();
      in.skipBytes(Integer.BYTES);
      elements.add(new Element(new ByteRange(offset, length, (flags & EXCLUSIVE) != 0), flags));
    }
    return elements;
  }

  private CompletableFuture<?> apply(SmbRequest request, Open open, List<Element> elements) {
    return (elements.getFirst().flags & UNLOCK) == 0
        ? lock(request, open, elements)
        : unlock(request, open, elements);
  }

  private CompletableFuture<?> lock(SmbRequest request, Open open, List<Element> elements) {
    boolean wait = (elements.getFirst().flags & FAIL_IMMEDIATELY) == 0;
    for (Element element : elements) {
      int kind = element.flags & ~FAIL_IMMEDIATELY;
      require(kind == SHARED || kind == EXCLUSIVE, NtStatus.INVALID_PARAMETER);
      require(elements.size() == 1 || kind != element.flags, NtStatus.INVALID_PARAMETER);
    }
    List<ByteRange> ranges = elements.stream().map(Element::range).toList();
    return LockWaits.await(request, opens.locks().lock(open.lock(), ranges, wait))
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    request.tree().equals(open.tree()) && opens.locks().isOpen(open.lock())
                        ? failure
                        : new SmbException(NtStatus.RANGE_NOT_LOCKED)));
  }

  /** Those before the first that fails stay unlocked. */
  private CompletableFuture<?> unlock(SmbRequest request, Open open, List<Element> elements) {
    CompletableFuture<?> done = DONE;
    for (Element element : elements) {
      done =
          done.thenCompose(
              _ -> {
                require(element.flags == UNLOCK, NtStatus.INVALID_PARAMETER);
                ByteRange range = element.range;
                return LockWaits.await(
                    request,
                    opens.locks().unlock(open.lock(), range.offsetBytes(), range.lengthBytes()));
              });
    }
    return done;
  }
}
