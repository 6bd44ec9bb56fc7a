package cairn.smb.wire;

import cairn.api.fs.FileService;

/** The versions of the protocol, oldest first. */
public enum Dialect {
  SMB_2_0_2(0x202, "2.0.2"),
  SMB_2_1(0x210, "2.1"),
  SMB_3_0(0x300, "3.0"),
  SMB_3_0_2(0x302, "3.0.2"),
  SMB_3_1_1(0x311, "3.1.1");

  private final int code;
  private final String text;

  Dialect(int code, String text) {
    this.code = code;
    this.text = text;
  }

  public int code() {
    return code;
  }

  public boolean atLeast(Dialect other) {
    return code >= other.code;
  }

  /** The most that one request reads, writes or asks to be told. */
  public int maxTransferBytes() {
    return this == SMB_2_0_2 ? 64 << 10 : FileService.MAX_TRANSFER_BYTES;
  }

  @Override
  public String toString() {
    return text;
  }
}
