package cairn.smb.query;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.name.Utf16;
import cairn.smb.name.Wildcard;
import cairn.smb.open.Chain;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** QUERY_DIRECTORY: MS-SMB2 3.3.5.18. */
public record QueryDirectory(Opens opens) implements Handler {
  private static final int RESTART = 0x1;
  private static final int SINGLE_ENTRY = 0x2;
  private static final int REOPEN = 0x10;

  /** An open's search. Its requests take turns, so that no entry is sent twice. */
  private static final class State {
    @Nullable Search search;
    CompletableFuture<?> turn = DONE;
  }

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    Open open = opens.find(request, 8);
    require(open.isDirectory(), NtStatus.INVALID_PARAMETER);
    open.requireAny(AccessMask.READ_DATA);
    State state = open.attachments().get(State.class, State::new);
    CompletableFuture<?> served =
        request.onLoop(state.turn).thenCompose(_ -> serve(request, open, state));
    state.turn = served.exceptionally(_ -> null);
    return served;
  }

  private CompletableFuture<?> serve(SmbRequest request, Open open, State state) {
    ByteBuf body = request.body();
    EntryFormat format = EntryFormat.of(body.getUnsignedByte(2));
    int flags = body.getUnsignedByte(3);
    String pattern =
        Utf16.read(request.slice(body.getUnsignedShortLE(24), body.getUnsignedShortLE(26)));
    int maxBytes = body.getIntLE(28);
    require(maxBytes >= format.fixedBytes(), NtStatus.INFO_LENGTH_MISMATCH);
    Search old = state.search;
    boolean first = old == null || (flags & (RESTART | REOPEN)) != 0;
    Wildcard wildcard = old != null && pattern.isEmpty() ? old.wildcard() : new Wildcard(pattern);
    Search search = old == null || first ? new Search(open, wildcard) : old;
    state.search = search;
    var output = new Output(request);
    var chain = new Chain(output.buffer(), Long.BYTES, maxBytes);
    return search
        .fill(opens.client(request, open), chain, format, (flags & SINGLE_ENTRY) != 0)
        .thenRun(
            () -> {
              if (chain.isEmpty()) {
                require(search.isOver(), NtStatus.BUFFER_TOO_SMALL);
                throw new SmbException(first ? NtStatus.NO_SUCH_FILE : NtStatus.NO_MORE_FILES);
              }
              output.finish(maxBytes);
            });
  }
}
