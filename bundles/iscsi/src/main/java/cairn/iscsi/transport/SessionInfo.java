package cairn.iscsi.transport;

import java.time.Instant;

/**
 * A session, as {@code iscsi session show} lists it.
 *
 * @param isid tells an initiator's sessions apart
 * @param commands the SCSI commands that it has sent
 */
public record SessionInfo(
    String initiator,
    String isid,
    String address,
    Instant since,
    boolean chap,
    boolean headerDigest,
    boolean dataDigest,
    long commands) {}
