package cairn.appliance.smb;

import static cairn.appliance.smb.RawClient.ECHO;
import static cairn.appliance.smb.RawClient.NEGOTIATE;
import static cairn.appliance.smb.RawClient.SESSION_SETUP;
import static cairn.appliance.smb.RawClient.body;
import static cairn.appliance.smb.RawClient.status;
import static org.assertj.core.api.Assertions.assertThat;

import com.hierynomus.msdtyp.AccessMask;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A malformed message gets a status, or ends its connection alone. */
class BadMessagesIT extends SharingFiler {
  private static final int INVALID_PARAMETER = 0xc000_000d;
  private static final int INSUFFICIENT_RESOURCES = 0xc000_009a;
  private static final int INTERNAL_ERROR = 0xc000_00e5;
  private static final int CREATE = 5;
  private static final int READ = 8;
  private static final int IOCTL = 11;
  private static final int CHANGE_NOTIFY = 15;
  private static final int QUERY_INFO = 16;
  private static final int SET_INFO = 17;

  /** A command's code and StructureSize, and where its FileId and its buffer's bounds are. */
  private record Shape(int command, int size, int fileId, int offset, int length) {}

  private static final List<Shape> SHAPES =
      List.of(
          new Shape(CREATE, 57, -1, 48, 52),
          new Shape(7, 24, 8, -1, -1),
          new Shape(READ, 49, 16, -1, -1),
          new Shape(9, 49, 16, 2, 4),
          new Shape(10, 48, 8, -1, -1),
          new Shape(IOCTL, 57, 8, 24, 28),
          new Shape(14, 33, 8, 24, 26),
          new Shape(CHANGE_NOTIFY, 32, 8, -1, -1),
          new Shape(QUERY_INFO, 41, 24, 8, 12),
          new Shape(SET_INFO, 33, 16, 8, 4),
          new Shape(18, 24, 8, -1, -1));
  private static final int[] CONTROLS = {
    0x9_00c4, 0x9_80c8, 0x9_40cf, 0x9_8344, 0x14_0078, 0x14_40f2, 0x14_4064, 0x11_c017, 0x9_00c0
  };

  private static RawClient bystander;

  @BeforeAll
  static void shareWithGuests() throws Exception {
    admin.smbclient("vol0", "mkdir open").succeeded();
    try (var root = new Smbj(admin, "vol0")) {
      root.allowOnly("open", "S-1-1-0", AccessMask.GENERIC_ALL);
    }
    filer.cmd("cifs shares -add open /vol/vol0/open -guest");
    bystander = client().connect("open");
  }

  @AfterEach
  void othersAreStillServed() throws Exception {
    assertThat(status(bystander.call(ECHO, body(4, 0)))).isZero();
  }

  @AfterAll
  static void leave() throws Exception {
    bystander.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "00000000",
        "00008001",
        "00ffffff",
        "81000044",
        "474554202f",
        "00000004fe534d42",
        "00000004fd534d42",
        "00000004ff534d42"
      })
  void whatIsNoMessageEndsItsConnection(String hex) throws Exception {
    try (RawClient client = client()) {
      client.sendBytes(HexFormat.of().parseHex(hex));
      client.assertCutOff();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a second NEGOTIATE, 12, 0",
    "a used id, 24, 0",
    "an id not granted, 24, 5",
    "a charge beyond the credits, 4, 0x90040",
    "a reply, 16, 1",
    "a next command beyond the frame, 20, 72",
    "a next command within the header, 20, 8",
    "a negative next command, 20, -8"
  })
  void aBadHeaderEndsItsConnection(String what, int index, int value) throws Exception {
    try (RawClient client = client().negotiate()) {
      client.send(client.message(ECHO, body(4, 0)).putInt(index, value));
      client.assertCutOff();
    }
  }

  @Test
  void aBadBodyGetsAStatus() throws Exception {
    try (RawClient client = client().connect("open")) {
      assertThat(status(client.call(ECHO, body(6, 0)))).isEqualTo(INVALID_PARAMETER);
      assertThat(status(client.call(99, body(4, 0)))).isEqualTo(INVALID_PARAMETER);
      assertThat(status(client.call(READ, body(4, 0).putShort(0, (short) 49))))
          .isEqualTo(INVALID_PARAMETER);
      ByteBuffer beyondItsCredit = body(49, 1).putInt(4, 65_537).put(16, client.open("file"));
      assertThat(status(client.call(READ, beyondItsCredit))).isEqualTo(INVALID_PARAMETER);
    }
  }

  @Test
  void sessionsAndWaitingRequestsAreLimited() throws Exception {
    try (RawClient client = client().negotiate()) {
      for (int i = 0; i <= 64; i++) {
        int status = status(client.call(SESSION_SETUP, RawClient.setup(RawClient.ntlm(1))));
        assertThat(status == INSUFFICIENT_RESOURCES).isEqualTo(i == 64);
      }
    }
    try (RawClient client = client().connect("open")) {
      for (int i = 0; i <= 512; i++) {
        ByteBuffer watch = body(32, 0).putInt(4, 65_536).put(8, client.open("")).putInt(24, 1);
        client.send(client.message(CHANGE_NOTIFY, watch));
        assertThat(status(client.receive()))
            .isEqualTo(i < 512 ? RawClient.PENDING : INSUFFICIENT_RESOURCES);
      }
    }
  }

  @Test
  void aWaitingWatchKeepsNoMemoryForTheRepliesBeforeIt() throws Exception {
    try (RawClient client = client().connect("open")) {
      byte[] directory = client.open("");
      // Together they may be answered with more than the connection's 16 MiB.
      for (int i = 0; i < 300; i++) {
        ByteBuffer list =
            client.message(14, body(33, 0).put(2, (byte) 1).put(8, directory).putInt(28, 65_536));
        ByteBuffer watch =
            client.message(
                CHANGE_NOTIFY, body(32, 0).putInt(4, 100).put(8, client.open("")).putInt(24, 1));
        client.send(ByteBuffer.allocate(192).put(list.putInt(20, 96)).put(watch));
        ByteBuffer replies = client.receive();
        assertThat(replies.getInt(replies.getInt(20) + 8)).isEqualTo(RawClient.PENDING);
      }
      ByteBuffer padded = body(32, 10_000).putInt(4, 100).put(8, directory).putInt(24, 1);
      assertThat(status(client.call(CHANGE_NOTIFY, padded))).isEqualTo(INSUFFICIENT_RESOURCES);
    }
  }

  @Test
  void damagedLoginsAreAnswered() throws Exception {
    var random = new Random(1);
    for (int i = 0; i < 200; i++) {
      try (RawClient client = client()) {
        ByteBuffer negotiation =
            body(36, 64)
                .putShort(2, (short) 1)
                .putShort(36, (short) 0x311)
                .putInt(28, 104)
                .putShort(32, (short) 1);
        negotiation.putInt(40, 0x6_0001).putShort(48, (short) 1).putShort(52, (short) 1);
        if (status(client.call(NEGOTIATE, damage(negotiation, random))) == 0) {
          byte[] token =
              i % 2 == 0
                  ? RawClient.ntlm(1)
                  : HexFormat.of()
                      .parseHex("601c06062b0601050502a0123010a00e300c060a2b06010401823702020a");
          int status = status(client.call(SESSION_SETUP, damage(RawClient.setup(token), random)));
          assertThat(status).isNotIn(0, INTERNAL_ERROR);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"open, file%d", "open, ''", "open, streams%d:one", "IPC$, srvsvc"})
  void randomRequestsAreAnswered(String share, String name) throws Exception {
    var random = new Random(name.hashCode());
    for (int round = 0; round < Integer.getInteger("cairn.rounds", 5); round++) {
      try (RawClient client = client().connect(share)) {
        byte[] file = client.open(name.formatted(round));
        for (int i = 0; i < 400; i++) {
          Shape shape = SHAPES.get(random.nextInt(SHAPES.size()));
          ByteBuffer request = invent(shape, file, random);
          assertThat(status(client.call(shape.command(), request)))
              .as(() -> shape + " " + HexFormat.of().formatHex(request.array()))
              .isNotEqualTo(INTERNAL_ERROR);
        }
      }
    }
  }

  /** Mostly zeros and small numbers, which get past the first checks. */
  private static ByteBuffer invent(Shape shape, byte[] file, Random random) {
    int moreBytes = 4 * random.nextInt(20);
    ByteBuffer request = body(shape.size(), moreBytes);
    for (int at = 4; at < request.capacity(); at += 4) {
      int[] choices = {0, 0, 0, 1, random.nextInt(8), random.nextInt(300), -1, random.nextInt()};
      request.putInt(at, choices[random.nextInt(choices.length)]);
    }
    request
        .put(2, (byte) (1 + random.nextInt(3)))
        .put(3, (byte) random.nextInt(shape.command() >= QUERY_INFO ? 42 : 1));
    if (shape.command() == IOCTL) {
      request
          .putInt(4, CONTROLS[random.nextInt(CONTROLS.length)])
          .putLong(32, 0)
          .putInt(40, 0)
          .putInt(48, 1);
    }
    if (shape.fileId() >= 0) {
      request.put(shape.fileId(), file);
    }
    if (shape.offset() >= 0) {
      boolean wide = shape.length() - shape.offset() != 2 || shape.length() == 4;
      if (wide) {
        request.putInt(shape.offset(), 0).putInt(shape.length(), 0);
      }
      request
          .putShort(shape.offset(), (short) (64 + (shape.size() & ~1)))
          .putShort(shape.length(), (short) moreBytes);
    }
    return random.nextInt(4) == 0 ? damage(request, random) : request;
  }

  private static ByteBuffer damage(ByteBuffer bytes, Random random) {
    return bytes.put(random.nextInt(2, bytes.capacity()), (byte) random.nextInt());
  }

  private static RawClient client() throws IOException {
    return new RawClient(admin.port());
  }
}
