package cairn.mirror.protocol;

/** The answer to a request that has nothing to report. */
public record Done() {}
