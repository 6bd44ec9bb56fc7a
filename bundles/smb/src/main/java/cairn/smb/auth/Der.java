package cairn.smb.auth;

import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;

/** As much of ASN.1's distinguished encoding as SPNEGO needs: one-byte tags, short lengths. */
final class Der {
  static final int OCTETS = 0x04;
  static final int OID = 0x06;
  static final int ENUMERATED = 0x0a;
  static final int SEQUENCE = 0x30;
  static final int APPLICATION = 0x60;

  private static final int CONTEXT = 0xa0;
  private static final int LONG_FORM = 0x80;

  private Der() {}

  /** The tag of a numbered field. */
  static int field(int number) {
    return CONTEXT | number;
  }

  static boolean isNext(ByteBuf in, int tag) {
    return in.isReadable() && in.getUnsignedByte(in.readerIndex()) == tag;
  }

  /** Reads an element that must have this tag, and gives its contents. */
  static ByteBuf read(ByteBuf in, int tag) {
    SmbException.require(in.readUnsignedByte() == tag, NtStatus.INVALID_PARAMETER);
    long length = in.readUnsignedByte();
    if (length >= LONG_FORM) {
      long digits = length - LONG_FORM;
      SmbException.require(digits > 0 && digits <= Integer.BYTES, NtStatus.INVALID_PARAMETER);
      for (length = 0; digits > 0; digits--) {
        length = length << Byte.SIZE | in.readUnsignedByte();
      }
    }
    SmbException.require(length <= in.readableBytes(), NtStatus.INVALID_PARAMETER);
    return in.readSlice((int) length);
  }

  /** The contents of a numbered field if it is next, and otherwise nothing. */
  static ByteBuf readField(ByteBuf in, int number) {
    return isNext(in, field(number)) ? read(in, field(number)) : Unpooled.EMPTY_BUFFER;
  }

  static byte[] readOctetsField(ByteBuf in, int number) {
    ByteBuf field = readField(in, number);
    return ByteBufUtil.getBytes(field.isReadable() ? read(field, OCTETS) : field);
  }

  static byte[] write(int tag, byte[]... contents) {
    ByteBuf joined = Unpooled.wrappedBuffer(contents);
    int length = joined.readableBytes();
    ByteBuf out = Unpooled.buffer().writeByte(tag);
    if (length < LONG_FORM) {
      out.writeByte(length);
    } else if (length <= 0xff) {
      out.writeByte(LONG_FORM | 1).writeByte(length);
    } else {
      out.writeByte(LONG_FORM | 2).writeShort(length);
    }
    return ByteBufUtil.getBytes(out.writeBytes(joined));
  }

  /** A numbered field that holds one element; nothing if that is empty. */
  static byte[] writeField(int number, int tag, byte[] contents) {
    return contents.length == 0 ? contents : write(field(number), write(tag, contents));
  }
}
