package cairn.iscsi.transport;

import cairn.iscsi.transport.Wire.Reason;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;

/** Text requests after login, and so discovery (RFC 7143 section 11.10 and appendix C). */
final class TextExchange {
  /** There is one exchange at a time, so one tag will do. */
  private static final int GOES_ON = 1;

  private final Wire wire;
  private final Parameters parameters;
  private final Target target;
  private final boolean discovery;
  private final TextKeys text = new TextKeys();

  TextExchange(Wire wire, Parameters parameters, Target target, boolean discovery) {
    this.wire = wire;
    this.parameters = parameters;
    this.target = target;
    this.discovery = discovery;
  }

  void receive(Header request) {
    if (request.dataBytes() > TextKeys.MAX_BYTES) {
      wire.refuse(request, Reason.OUT_OF_RESOURCES);
    } else {
      wire.readBytes(request, data -> serve(request, data));
    }
  }

  private void serve(Header request, byte[] data) {
    if (request.intAt(Header.TRANSFER_TAG) == Header.NO_TAG) {
      text.clear();
    }
    Map<String, String> answers = new LinkedHashMap<>();
    try {
      text.append(data);
      if (!request.has(Header.CONTINUE)) {
        text.take().forEach((key, value) -> answer(key, value, answers));
      }
    } catch (IllegalArgumentException _) {
      wire.reject(request, Reason.PROTOCOL_ERROR);
      return;
    }
    byte[] reply = TextKeys.encode(answers);
    if (reply.length > parameters.sentSegmentBytes()) {
      wire.reject(request, Reason.OUT_OF_RESOURCES);
      return;
    }
    boolean last = request.has(Header.FINAL) && !request.has(Header.CONTINUE);
    Header response = request.response(last ? Header.FINAL : 0).withLun(request.lun());
    wire.respond(response.withInt(Header.TRANSFER_TAG, last ? Header.NO_TAG : GOES_ON), reply);
  }

  private void answer(String key, String value, Map<String, String> answers) {
    if (!key.equals("SendTargets")) {
      parameters.renegotiate(key, value).ifPresent(answer -> answers.put(key, answer));
    } else if (value.equals(discovery ? "All" : "")
        || Names.fold(value).equals(target.nodeName())) {
      answers.put("TargetName", target.nodeName());
      answers.put("TargetAddress", address() + "," + TargetPort.PORTAL_GROUP);
    } else if (value.equals("All")) {
      answers.put(key, Parameters.REJECT);
    }
  }

  /** The address that the initiator has reached, since the filer may listen on all. */
  private String address() {
    InetSocketAddress server = wire.link().server();
    String host = server.getAddress().getHostAddress().replaceFirst("%.*", "");
    return (server.getAddress() instanceof Inet6Address ? "[" + host + "]" : host)
        + ":"
        + server.getPort();
  }
}
