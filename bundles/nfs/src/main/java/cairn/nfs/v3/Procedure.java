package cairn.nfs.v3;

/** The procedures of RFC 1813 section 3.3, in the order of their numbers. */
enum Procedure {
  NULL(0),
  GETATTR(0),
  SETATTR(2),
  LOOKUP(1),
  ACCESS(1),
  READLINK(1),
  READ(1),
  WRITE(2),
  CREATE(2),
  MKDIR(2),
  SYMLINK(2),
  MKNOD(2),
  REMOVE(2),
  RMDIR(2),
  RENAME(4),
  LINK(3),
  READDIR(1),
  READDIRPLUS(1),
  FSSTAT(1),
  FSINFO(1),
  PATHCONF(1),
  COMMIT(2);

  private final int attributesOnFailure;

  Procedure(int attributesOnFailure) {
    this.attributesOnFailure = attributesOnFailure;
  }

  /** How many optional sets of attributes follow the status of a failure. */
  int attributesOnFailure() {
    return attributesOnFailure;
  }

  /** Whether doing it again has the same outcome. */
  boolean isIdempotent() {
    return switch (this) {
      case SETATTR, CREATE, MKDIR, SYMLINK, MKNOD, REMOVE, RMDIR, RENAME, LINK -> false;
      default -> true;
    };
  }

  /** Whether a read-only client is refused. It may still commit what it wrote when it was not. */
  boolean changesFiles() {
    return this == WRITE || !isIdempotent();
  }

  void serve(NfsCall call) {
    switch (this) {
      case NULL -> throw new IllegalStateException("NULL has no status, and needs no export");
      case GETATTR -> GetAttr.serve(call);
      case SETATTR -> SetAttr.serve(call);
      case LOOKUP -> Lookup.serve(call);
      case ACCESS -> Access.serve(call);
      case READLINK -> ReadLink.serve(call);
      case READ -> Read.serve(call);
      case WRITE -> Write.serve(call);
      case CREATE -> Create.serve(call);
      case MKDIR -> MkDir.serve(call);
      case SYMLINK -> SymLink.serve(call);
      case MKNOD -> MkNod.serve(call);
      case REMOVE -> Remove.serve(call, false);
      case RMDIR -> Remove.serve(call, true);
      case RENAME -> Rename.serve(call);
      case LINK -> Link.serve(call);
      case READDIR -> ReadDir.serve(call, false);
      case READDIRPLUS -> ReadDir.serve(call, true);
      case FSSTAT -> FsStat.serve(call);
      case FSINFO -> FsInfo.serve(call);
      case PATHCONF -> PathConf.serve(call);
      case COMMIT -> Commit.serve(call);
    }
  }
}
