package cairn.iscsi.scsi;

import static cairn.iscsi.scsi.Medium.BLOCK_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** INQUIRY, and the pages of vital product data (SPC-4, SBC-3). */
final class Inquiry {
  /** There is one target port. */
  static final short RELATIVE_PORT = 1;

  private static final String VENDOR = "CAIRN   ";
  private static final String PRODUCT_AND_REVISION = "LUN             0001";
  private static final int STANDARD_BYTES = 96;
  private static final byte NO_UNIT = 0x7f;
  private static final short SAM_5 = 0x00a0;
  private static final short SPC_4 = 0x0460;
  private static final short SBC_3 = 0x04c0;

  private static final int SUPPORTED_PAGES = 0x00;
  private static final int SERIAL_NUMBER = 0x80;
  private static final int IDENTIFICATION = 0x83;
  private static final int EXTENDED = 0x86;
  private static final int BLOCK_LIMITS = 0xb0;
  private static final int CHARACTERISTICS = 0xb1;
  private static final int PROVISIONING = 0xb2;
  private static final int[] PAGES = {
    SUPPORTED_PAGES,
    SERIAL_NUMBER,
    IDENTIFICATION,
    EXTENDED,
    BLOCK_LIMITS,
    CHARACTERISTICS,
    PROVISIONING
  };
  private static final int LONG_PAGE_BYTES = 64;
  private static final int MAX_PAGE_BYTES = 512;

  private Inquiry() {}

  static Plan plan(Request request) {
    boolean vital = request.has(1, 0x01);
    request.require(vital || request.byteAt(2) == 0, 2);
    return Plan.reply(request.shortAt(3), () -> vital ? page(request) : standard(request));
  }

  private static ByteBuffer standard(Request request) {
    ByteBuffer data = ByteBuffer.allocate(STANDARD_BYTES);
    data.put(request.attached() == null ? NO_UNIT : 0).put((byte) 0);
    data.put((byte) 6); // SPC-4
    data.put((byte) 0x12); // HISUP, and the only response format
    data.put((byte) (STANDARD_BYTES - 5));
    data.put((byte) 0x08); // 3PC
    data.putShort((short) 0x02); // CMDQUE
    data.put((VENDOR + PRODUCT_AND_REVISION).getBytes(UTF_8));
    data.position(58).putShort(SAM_5).putShort((short) request.nexus().port().versionDescriptor());
    return data.putShort(SPC_4).putShort(SBC_3);
  }

  private static ByteBuffer page(Request request) {
    LogicalUnit unit = request.unit();
    ByteBuffer data = ByteBuffer.allocate(MAX_PAGE_BYTES).put(1, request.cdb().get(2)).position(4);
    switch (request.byteAt(2)) {
      case SUPPORTED_PAGES -> Arrays.stream(PAGES).forEach(page -> data.put((byte) page));
      case SERIAL_NUMBER -> data.put(unit.identifier().serial().getBytes(UTF_8));
      case IDENTIFICATION -> identify(data, unit.identifier(), request.nexus().port());
      // HEADSUP, ORDSUP and SIMPSUP; and LUICLR.
      case EXTENDED -> data.put(5, (byte) 0x07).put(7, (byte) 0x01).position(LONG_PAGE_BYTES);
      case BLOCK_LIMITS -> limits(data);
      // The rotation rate and the form factor are not reported.
      case CHARACTERISTICS -> data.position(LONG_PAGE_BYTES);
      // LBPU, LBPWS, LBPWS10 and LBPRZ; and thin or resource provisioning.
      case PROVISIONING -> data.putInt(0x00e4_0000 | (unit.medium().isThin() ? 2 : 1) << 8);
      default -> throw Refusal.invalidField(2);
    }
    return data.putShort(2, (short) (data.position() - 4)).flip();
  }

  private static void identify(ByteBuffer data, Identifier identifier, Port port) {
    int protocol = port.protocolIdentifier() << 12;
    byte[] name = port.name().getBytes(UTF_8);
    // For the unit: binary NAA, and ASCII T10 vendor id.
    designate(data, 0x0103, identifier.naa());
    designate(data, 0x0201, (VENDOR + identifier.serial()).getBytes(UTF_8));
    // For the target port: its relative number, and its name with a NUL and padding.
    designate(data, protocol | 0x0194, ByteBuffer.allocate(4).putInt(RELATIVE_PORT).array());
    designate(data, protocol | 0x0398, Arrays.copyOf(name, (name.length + 4) & ~3));
  }

  private static void designate(ByteBuffer data, int kind, byte[] designator) {
    data.putShort((short) kind).putShort((short) designator.length).put(designator);
  }

  private static void limits(ByteBuffer data) {
    int physicalBlocks = Medium.PHYSICAL_BLOCK_BYTES / BLOCK_BYTES;
    int transferBlocks = Medium.MAX_TRANSFER_BYTES / BLOCK_BYTES;
    data.put((byte) 0x01); // WSNZ
    data.put((byte) Comparisons.MAX_COMPARE_AND_WRITE_BLOCKS);
    data.putShort((short) physicalBlocks); // optimal granularity
    data.putInt(transferBlocks).putInt(transferBlocks); // longest and optimal transfers
    data.putInt(0); // no limit to PRE-FETCH
    data.putInt(Provisioning.MAX_UNMAP_BLOCKS).putInt(Provisioning.MAX_UNMAP_DESCRIPTORS);
    data.putInt(physicalBlocks).putInt(1 << 31); // granularity of UNMAP, aligned to block 0
    data.putLong(Provisioning.MAX_WRITE_SAME_BYTES / BLOCK_BYTES);
    data.putInt(transferBlocks); // longest atomic write, at any alignment
    data.position(LONG_PAGE_BYTES);
  }
}
