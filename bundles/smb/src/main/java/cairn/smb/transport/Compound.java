package cairn.smb.transport;

import cairn.api.fs.FileService;
import cairn.smb.session.Session;
import cairn.smb.wire.SmbCommand;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The requests of one frame, of which there is usually one. They run in their order. */
final class Compound {
  /** A reply up to this long needs no memory set aside. */
  private static final int SHORT_REPLY_BYTES = 4096;

  static final int MAX_REPLIES_BYTES = 4 << 20;

  private final Channel channel;
  private final Frame frame;
  private final @Nullable Session sealedBy;
  private final boolean upgrade;
  private final List<Request> requests = new ArrayList<>(1);
  private final List<Response> unsent = new ArrayList<>(1);
  private int finished;

  Compound(Channel channel, Frame frame, @Nullable Session sealedBy, boolean upgrade) {
    this.channel = channel;
    this.frame = frame;
    this.sealedBy = sealedBy;
    this.upgrade = upgrade;
  }

  Channel channel() {
    return channel;
  }

  /** The session whose key the frame was encrypted with. */
  @Nullable Session sealedBy() {
    return sealedBy;
  }

  boolean isUpgrade() {
    return upgrade;
  }

  /** What stays charged during a long wait: the frame, and any replies that are still to come. */
  int bytesHeldWhileWaiting(Request request) {
    return isLast(request) ? frame.bytes().readableBytes() : frame.chargeBytes();
  }

  void add(Request request) {
    requests.add(request);
  }

  boolean isLast(Request request) {
    return requests.getLast() == request;
  }

  /** The request before the one that runs now. */
  @Nullable Request previous() {
    return finished == 0 ? null : requests.get(finished - 1);
  }

  /** The memory that the long replies may need. Those beyond the limit will be refused. */
  int budgetReplies() {
    int totalBytes = 0;
    for (Request request : requests) {
      int bytes = longReplyBytes(request);
      if (totalBytes + bytes > MAX_REPLIES_BYTES) {
        request.starve();
      } else {
        totalBytes += bytes;
      }
    }
    return totalBytes;
  }

  void refuseLongReplies() {
    requests.stream().filter(request -> longReplyBytes(request) > 0).forEach(Request::starve);
  }

  /** Ends one that has not started. */
  void abandon() {
    requests.forEach(channel::finished);
    channel.outbound().release(frame.close());
  }

  /** Runs requests until one has to wait, or all are answered. */
  void proceed() {
    while (finished < requests.size()) {
      Request request = requests.get(finished);
      CompletableFuture<?> served = Dispatcher.serve(request);
      if (!served.isDone()) {
        // Never on the completing thread, which may hold a volume's lock.
        served.whenComplete(
            (_, _) ->
                channel.execute(
                    () -> {
                      finish(request, served);
                      proceed();
                    }));
        return;
      }
      finish(request, served);
    }
    flush(frame.close());
  }

  /**
   * Sends the replies so far, ending with an interim one.
   *
   * @param trim whether the charge for replies ends with these
   */
  void sendInterim(Response interim, boolean trim) {
    unsent.add(interim);
    flush(trim ? frame.trim() : 0);
  }

  private void finish(Request request, CompletableFuture<?> served) {
    unsent.add(request.conclude(served.handle((_, failure) -> failure).join()));
    channel.finished(request);
    finished++;
  }

  private void flush(int releasedBytes) {
    List<Response> responses = List.copyOf(unsent);
    unsent.clear();
    channel.outbound().send(responses, requests.size() > 1, sealedBy, releasedBytes);
  }

  /** A watch may wait for days, so its reply is charged for only when it is sent. */
  private int longReplyBytes(Request request) {
    if (!request.isWellFormed() || request.is(SmbCommand.CHANGE_NOTIFY)) {
      return 0;
    }
    long bytes = Payload.of(request.command(), request.body()).replyBytes();
    boolean needed = bytes > SHORT_REPLY_BYTES && bytes <= FileService.MAX_TRANSFER_BYTES;
    return needed && channel.connection().hasLoggedIn() ? (int) bytes : 0;
  }
}
