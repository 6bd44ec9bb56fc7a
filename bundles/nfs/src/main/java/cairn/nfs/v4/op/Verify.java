package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.attribute.Attribute;
import cairn.nfs.v4.attribute.AttributeWriter;
import cairn.nfs.v4.attribute.Description;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Status;
import java.nio.ByteBuffer;

/** VERIFY and NVERIFY (RFC 8881 sections 18.31 and 18.15). Values are compared as encoded. */
record Verify(Bitmap named, ByteBuffer values, boolean wantsSame) implements Operation {
  static Verify read(Arguments arguments, boolean wantsSame) {
    XdrReader in = arguments.in();
    var operation = new Verify(Bitmap.read(in), in.readInPlace(in.readLength()), wantsSame);
    Status.ATTRNOTSUPP.unless(
        operation.named.isWithin(Attribute.supported(arguments.minorVersion())));
    Status.INVAL.unless(!Attribute.RDATTR_ERROR.isIn(operation.named));
    return operation;
  }

  /** The file's own values are put together in the reply, and taken back. */
  @Override
  public int resultBytes() {
    return AttributeWriter.maxBytes(named);
  }

  @Override
  public void run(Compound compound) {
    compound.answer(
        Description.fetch(compound.files(), compound.cursor.current(), named),
        file -> {
          XdrWriter out = compound.out();
          int startBytes = out.lengthBytes();
          compound.attributeWriter().writeValues(out, file, named);
          int lengthBytes = out.lengthBytes() - startBytes;
          boolean same = out.truncate(startBytes).window(0, lengthBytes).equals(values);
          (same ? Status.SAME : Status.NOT_SAME).unless(same == wantsSame);
        });
  }
}
