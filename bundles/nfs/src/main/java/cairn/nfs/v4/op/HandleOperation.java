package cairn.nfs.v4.op;

/** The operations on the current handle that have no argument. */
enum HandleOperation implements Operation {
  /** RFC 8881 section 18.8. */
  GETFH,
  /** Section 18.14. */
  LOOKUPP,
  /** Section 18.21. */
  PUTROOTFH,
  /** Section 18.27. */
  RESTOREFH,
  /** Section 18.28. */
  SAVEFH;

  @Override
  public void run(Compound compound) {
    Cursor cursor = compound.cursor;
    switch (this) {
      case GETFH -> compound.out().writeOpaque(cursor.current().toBytes());
      case PUTROOTFH -> cursor.moveTo(compound.namespace().root());
      case RESTOREFH -> cursor.restore();
      case SAVEFH -> cursor.save();
      case LOOKUPP -> {
        compound.answer(compound.namespace().parent(cursor.current()), cursor::moveTo);
        return;
      }
    }
    compound.done();
  }
}
