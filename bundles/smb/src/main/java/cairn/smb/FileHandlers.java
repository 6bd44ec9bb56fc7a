package cairn.smb;

import cairn.api.fs.FileService;
import cairn.api.identity.Sids;
import cairn.api.lock.LockService;
import cairn.api.snapshot.SnapshotStore;
import cairn.smb.call.HandlerTable;
import cairn.smb.create.CachingContexts;
import cairn.smb.open.Opens;
import cairn.smb.open.Versions;
import cairn.smb.security.Descriptors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The one list of what serves the commands and control codes on a shared directory. */
@Component(service = FileHandlers.class)
public final class FileHandlers {
  private final HandlerTable table = new HandlerTable();

  @Activate
  public FileHandlers(
      @Reference FileService files,
      @Reference LockService locks,
      @Reference SnapshotStore snapshots,
      @Reference Sids sids) {
    var opens = new Opens(files, locks);
    new FileCommands(opens, new Versions(snapshots), new Descriptors(sids))
        .register(table, new CachingContexts() {});
  }

  HandlerTable table() {
    return table;
  }
}
