package cairn.nfs.v4.op;

import cairn.nfs.v4.attribute.AttributeWriter;
import cairn.nfs.v4.attribute.Description;
import cairn.nfs.v4.wire.Bitmap;

/** GETATTR (RFC 8881 section 18.7). */
record GetAttr(Bitmap wanted) implements Operation {
  @Override
  public int resultBytes() {
    return AttributeWriter.maxBytes(wanted);
  }

  @Override
  public void run(Compound compound) {
    compound.answer(
        Description.fetch(compound.files(), compound.cursor.current(), wanted),
        file -> compound.attributeWriter().write(compound.out(), file, wanted));
  }
}
