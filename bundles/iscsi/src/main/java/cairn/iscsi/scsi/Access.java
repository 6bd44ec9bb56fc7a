package cairn.iscsi.scsi;

/** What a command needs of its logical unit, which decides what reservations keep it out. */
enum Access {
  /** It is answered even where there is no unit, and whatever attention is pending. */
  ALWAYS,
  /** No reservation keeps it out. */
  UNRESERVED,
  /** It changes reservations, and so has rules of its own. */
  RESERVING,
  /** Only another's RESERVE keeps it out. */
  STATUS,
  READ,
  /** It is kept out as a write is, but write protection does not stop it. */
  CONTROL,
  WRITE
}
