package cairn.iscsi.transport;

import static cairn.iscsi.transport.LoginFailure.Status.AUTHENTICATION_FAILURE;
import static cairn.iscsi.transport.LoginFailure.Status.INITIATOR_ERROR;
import static cairn.iscsi.transport.LoginFailure.Status.INVALID_DURING_LOGIN;
import static cairn.iscsi.transport.LoginFailure.Status.NOT_FOUND;
import static cairn.iscsi.transport.LoginFailure.Status.SERVICE_UNAVAILABLE;
import static cairn.iscsi.transport.LoginFailure.Status.UNSUPPORTED_VERSION;
import static cairn.iscsi.transport.LoginFailure.require;

import cairn.net.Link;
import java.net.InetAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The login phase of one connection (RFC 7143 sections 6.3, 11.12 and 11.13). */
final class Login {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int MAX_REQUESTS = 32;
  private static final int TRANSIT = 0x80;
  private static final int SECURITY = 0;
  private static final int OPERATIONAL = 1;
  private static final int FULL_FEATURE = 3;
  private static final int STATUS = 36;

  private final Portal portal;
  private final Link link;
  private final Wire wire;
  private final InetAddress client;
  private final TextKeys text = new TextKeys();
  private final Parameters parameters = new Parameters();
  private @Nullable Identity identity;
  private @Nullable Secrets secrets;
  private @Nullable Chap chap;
  private boolean chapChosen;
  private boolean authenticated;
  private boolean declared;
  private boolean done;
  private int stage;
  private int requests;

  /** How long the next answer waits. */
  private Duration delay = Duration.ZERO;

  Login(Portal portal, Link link) {
    this.portal = portal;
    this.link = link;
    wire = new Wire(link);
    client = link.client().getAddress();
  }

  void start() {
    link.whenClosed(() -> done = true);
    link.schedule(
        PATIENCE,
        () -> {
          if (!done) {
            link.disconnect("it did not log in");
          }
        });
    wire.resume(this::receive);
  }

  private void receive(Header request) {
    if (requests++ == 0) {
      if (request.opcode() != Header.LOGIN) {
        link.disconnect("it did not begin with a login");
        return;
      }
      wire.window().open(request.intAt(Header.COMMAND_NUMBER));
      stage = currentStage(request);
    }
    wire.suspend();
    if (request.opcode() != Header.LOGIN) {
      fail(request, new LoginFailure(INVALID_DURING_LOGIN, "it sent a command during login"));
    } else if (request.dataBytes() > Parameters.DEFAULT_SEGMENT_BYTES || requests > MAX_REQUESTS) {
      fail(request, new LoginFailure(INITIATOR_ERROR, "its login is too long"));
    } else {
      wire.readBytes(request, data -> link.execute(() -> attempt(request, data)));
    }
  }

  private void attempt(Header request, byte[] data) {
    try {
      if (!done) {
        step(request, data);
      }
    } catch (IllegalArgumentException malformed) {
      fail(request, new LoginFailure(INITIATOR_ERROR, String.valueOf(malformed.getMessage())));
    } catch (LoginFailure failure) {
      fail(request, failure);
    }
  }

  private void step(Header request, byte[] data) {
    require(request.byteAt(3) == 0, UNSUPPORTED_VERSION, "it needs a later version of iSCSI");
    int wanted = request.has(TRANSIT) ? request.byteAt(1) & 3 : stage;
    boolean forward = wanted > stage && (wanted == OPERATIONAL || wanted == FULL_FEATURE);
    require(
        currentStage(request) == stage
            && stage <= OPERATIONAL
            && (!request.has(TRANSIT) || (forward && !request.has(Header.CONTINUE))),
        INITIATOR_ERROR,
        "its login stages are out of order");
    text.append(data);
    Map<String, String> answers = new LinkedHashMap<>();
    if (request.has(Header.CONTINUE)) {
      answer(request, stage, new byte[0]);
      return;
    }
    Map<String, String> offers = text.take();
    Identity who = identity == null ? identify(request, offers, answers) : identity;
    offers.keySet().removeAll(Identity.KEYS);
    if (stage == SECURITY) {
      authenticate(who, offers, answers);
    }
    boolean inChap = chapChosen && !authenticated;
    require(
        authenticated || inChap || secrets == null || who.isDiscovery(),
        AUTHENTICATION_FAILURE,
        "it must use CHAP");
    parameters.negotiate(offers, answers);
    if (stage == OPERATIONAL && !declared) {
      declared = true;
      answers.put(Parameters.SEGMENT_KEY, Integer.toString(Parameters.MAX_RECEIVED_SEGMENT_BYTES));
    }
    byte[] reply = TextKeys.encode(answers);
    require(reply.length <= Parameters.DEFAULT_SEGMENT_BYTES, INITIATOR_ERROR, "too many keys");
    int next = inChap ? stage : wanted;
    afterDelay(
        () -> {
          if (next == FULL_FEATURE) {
            enter(request, who, reply);
          } else {
            answer(request, next, reply);
          }
        });
  }

  private Identity identify(
      Header request, Map<String, String> offers, Map<String, String> answers) {
    Identity who = Identity.of(request, offers);
    identity = who;
    require(
        who.isDiscovery() || who.target().equals(portal.target().nodeName()),
        NOT_FOUND,
        "it asked for a target that is not this filer; see 'iscsi nodename'");
    portal.requireNewSession((int) request.lun() & 0xffff);
    secrets = portal.target().secrets(who.initiator());
    if (!who.isDiscovery()) {
      answers.put("TargetPortalGroupTag", Integer.toString(TargetPort.PORTAL_GROUP));
    }
    return who;
  }

  /** Discovery shows only the node name, so there CHAP is for the initiator to choose. */
  private void authenticate(Identity who, Map<String, String> offers, Map<String, String> answers) {
    String methods = offers.remove("AuthMethod");
    Secrets known = secrets;
    if (methods != null) {
      require(!chapChosen, INITIATOR_ERROR, "it offered AuthMethod twice");
      List<String> offered = List.of(methods.split(","));
      chapChosen = known != null && offered.contains("CHAP");
      require(
          chapChosen || (offered.contains("None") && (known == null || who.isDiscovery())),
          AUTHENTICATION_FAILURE,
          known == null ? "it insists on a secret; see 'iscsi security add'" : "it must use CHAP");
      answers.put("AuthMethod", chapChosen ? "CHAP" : "None");
    } else if (known != null && chapChosen && chap == null) {
      chap = new Chap(known, offers, answers);
    } else if (chap != null && !authenticated) {
      verify(chap, offers, answers);
    }
  }

  private void verify(Chap exchange, Map<String, String> offers, Map<String, String> answers) {
    require(!portal.throttle().isBarred(client), SERVICE_UNAVAILABLE, "too many have failed");
    try {
      exchange.verify(offers, answers);
      authenticated = true;
    } finally {
      delay = portal.throttle().delay(client, !authenticated);
    }
  }

  private void answer(Header request, int next, byte[] reply) {
    wire.respond(response(request, next), reply);
    stage = next;
    wire.resume(this::receive);
  }

  private void enter(Header request, Identity who, byte[] reply) {
    var session = new Session(portal, wire, who, parameters, authenticated);
    try {
      Portal.Admission admission = portal.admit(session, secrets);
      link.whenClosed(session::closed);
      done = true;
      Header response = response(request, FULL_FEATURE);
      admission
          .predecessorGone()
          .thenRunAsync(
              () -> {
                wire.respond(response.withLun(request.lun() | admission.handle()), reply);
                session.start();
              },
              link);
    } catch (LoginFailure failure) {
      fail(request, failure);
    }
  }

  private Header response(Header request, int next) {
    return request
        .response(stage << 2 | (next == stage ? 0 : TRANSIT | next))
        .withLun(request.lun());
  }

  private void fail(Header request, LoginFailure failure) {
    portal.reportRefusal(identity == null ? "" : identity.initiator(), client, failure);
    Header response = Header.of(Header.LOGIN_RESPONSE, 0, request.taskTag()).withLun(request.lun());
    afterDelay(
        () -> {
          wire.respond(response.withInt(STATUS, failure.code() << Short.SIZE));
          link.finish();
        });
  }

  private void afterDelay(Runnable action) {
    Duration wait = delay;
    delay = Duration.ZERO;
    if (wait.isZero()) {
      action.run();
    } else {
      link.schedule(wait, action);
    }
  }

  private static int currentStage(Header request) {
    return request.byteAt(1) >> 2 & 3;
  }
}
