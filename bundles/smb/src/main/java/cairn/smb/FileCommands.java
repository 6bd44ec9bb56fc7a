package cairn.smb;

import cairn.smb.call.HandlerTable;
import cairn.smb.create.CachingContexts;
import cairn.smb.create.Create;
import cairn.smb.data.Close;
import cairn.smb.data.Flush;
import cairn.smb.data.Read;
import cairn.smb.data.Write;
import cairn.smb.fsctl.CopyControls;
import cairn.smb.fsctl.IdentityControls;
import cairn.smb.fsctl.SparseControls;
import cairn.smb.open.Opens;
import cairn.smb.open.Versions;
import cairn.smb.query.QueryDirectory;
import cairn.smb.query.QueryInfo;
import cairn.smb.security.Descriptors;
import cairn.smb.set.SetInfo;
import cairn.smb.wire.SmbCommand;

/** The commands that open, read, change and close files. */
record FileCommands(Opens opens, Versions versions, Descriptors descriptors) {
  void register(HandlerTable table, CachingContexts caching) {
    table
        .command(SmbCommand.CREATE, new Create(opens, versions, descriptors, caching))
        .command(SmbCommand.CLOSE, new Close(opens))
        .command(SmbCommand.READ, new Read(opens))
        .command(SmbCommand.WRITE, new Write(opens))
        .command(SmbCommand.FLUSH, new Flush(opens))
        .command(SmbCommand.QUERY_DIRECTORY, new QueryDirectory(opens))
        .command(SmbCommand.QUERY_INFO, new QueryInfo(opens, descriptors))
        .command(SmbCommand.SET_INFO, new SetInfo(opens, descriptors))
        .lifecycle(opens.lifecycle(caching::keeps));
    new CopyControls(opens).register(table);
    new SparseControls(opens).register(table);
    new IdentityControls(opens, versions).register(table);
  }
}
