package cairn.nfs.rpc;

/** RFC 5531's {@code accept_stat}, in the order of its numbers. */
public enum AcceptStatus {
  SUCCESS,
  PROG_UNAVAIL,
  PROG_MISMATCH,
  PROC_UNAVAIL,
  GARBAGE_ARGS,
  SYSTEM_ERR
}
