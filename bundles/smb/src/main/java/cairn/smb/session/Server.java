package cairn.smb.session;

import cairn.api.fs.FileService;
import cairn.api.identity.Logins;
import cairn.smb.call.HandlerTable;
import cairn.smb.share.Shares;
import java.util.UUID;
import java.util.function.BooleanSupplier;

/**
 * What all connections have in common. Any thread may use it.
 *
 * @param name as NetBIOS spells it
 * @param guid new at each start
 */
public record Server(
    String name,
    UUID guid,
    BooleanSupplier signingRequired,
    Logins logins,
    FileService files,
    Shares shares,
    Sessions sessions,
    HandlerTable diskHandlers,
    HandlerTable pipeHandlers) {}
