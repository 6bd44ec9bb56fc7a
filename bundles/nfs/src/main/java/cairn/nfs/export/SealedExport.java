package cairn.nfs.export;

import cairn.api.fs.Handle;

/** An export with the means to make and check its handles. */
public final class SealedExport {
  private final Export export;
  private final Seal seal;

  SealedExport(Export export, Seal seal) {
    this.export = export;
    this.seal = seal;
  }

  public Export export() {
    return export;
  }

  /** The handle for a file that has been reached through this export. */
  public byte[] handleOf(Handle file) {
    return WireHandle.encode(file, export.top(), seal);
  }

  boolean hasIssued(WireHandle handle) {
    return handle.isSealed(export.top(), seal);
  }
}
