package cairn.smb.call;

import cairn.api.fs.Handle;

/** A session's connection to a share. Any thread may call it. */
public interface SmbTree {
  int id();

  SmbSession session();

  String shareName();

  /** The shared directory. */
  Handle root();

  /** The most that the share lets an open have, as an access mask. */
  int maximalAccess();

  /** False from just before {@link Lifecycle#treeEnded} is called. */
  boolean isConnected();

  Attachments attachments();
}
