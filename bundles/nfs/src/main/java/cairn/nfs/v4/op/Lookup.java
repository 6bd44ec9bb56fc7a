package cairn.nfs.v4.op;

import cairn.api.fs.FileName;

/** LOOKUP (RFC 8881 section 18.13). */
record Lookup(FileName name) implements Operation {
  @Override
  public void run(Compound compound) {
    compound.answer(
        compound.namespace().lookup(compound.cursor.current(), name),
        found -> compound.cursor.moveTo(found.place()));
  }
}
