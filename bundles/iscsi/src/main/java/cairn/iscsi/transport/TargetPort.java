package cairn.iscsi.transport;

import cairn.iscsi.scsi.Port;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** The filer's one portal group, as a SCSI port. */
record TargetPort(String nodeName) implements Port {
  static final int PORTAL_GROUP = 1;

  private static final int ISCSI = 5;
  private static final int NAME_WITH_ISID = 0x40;

  @Override
  public String name() {
    return "%s,t,0x%04x".formatted(nodeName, PORTAL_GROUP);
  }

  @Override
  public int protocolIdentifier() {
    return ISCSI;
  }

  @Override
  public int versionDescriptor() {
    return 0x0960;
  }

  @Override
  public byte[] transportId(String initiatorPort) {
    byte[] name = initiatorPort.getBytes(StandardCharsets.UTF_8);
    int paddedBytes = (name.length + 4) & ~3;
    return ByteBuffer.allocate(4 + paddedBytes)
        .putInt((NAME_WITH_ISID | ISCSI) << 24 | paddedBytes)
        .put(name)
        .array();
  }
}
