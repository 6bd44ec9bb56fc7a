package cairn.fs.aggregate;

import cairn.api.nvlog.LogLostException;

/** The log shows that the aggregate has served since these disks were last part of it. */
public final class OutOfDateException extends LogLostException {
  private static final long serialVersionUID = 1;

  OutOfDateException(long rootEpoch, long logEpoch) {
    super(
        "its disks are out of date: they are of mount %d, and it has served since, in mount %d"
            .formatted(rootEpoch, logEpoch));
  }
}
