package cairn.smb.call;

import cairn.api.fs.Credentials;

/** A user's login on a connection. Any thread may call it. */
public interface SmbSession {
  long id();

  SmbConnection connection();

  String userName();

  /** Who it is now; logging in again can change that. */
  Credentials credentials();

  /** Whether it has proved no identity, and so acts as {@link Credentials#NOBODY}. */
  boolean isGuest();

  Attachments attachments();
}
