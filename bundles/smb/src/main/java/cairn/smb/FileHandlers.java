package cairn.smb;

import cairn.api.fs.FileService;
import cairn.api.identity.Sids;
import cairn.api.lock.LockService;
import cairn.api.node.Scheduler;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.watch.WatchService;
import cairn.smb.call.HandlerTable;
import cairn.smb.lease.Leasing;
import cairn.smb.lock.Lock;
import cairn.smb.notify.ChangeNotify;
import cairn.smb.open.Opens;
import cairn.smb.open.Versions;
import cairn.smb.security.Descriptors;
import cairn.smb.wire.SmbCommand;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The one list of what serves the commands and control codes on a shared directory. */
@Component(service = FileHandlers.class)
public final class FileHandlers {
  private final HandlerTable table = new HandlerTable();
  private final Leasing leasing;

  @Activate
  public FileHandlers(
      @Reference FileService files,
      @Reference LockService locks,
      @Reference SnapshotStore snapshots,
      @Reference Sids sids,
      @Reference WatchService watches,
      @Reference Scheduler scheduler) {
    var opens = new Opens(files, locks);
    leasing = new Leasing(opens, scheduler);
    new FileCommands(opens, new Versions(snapshots), new Descriptors(sids))
        .register(table, leasing);
    table
        .command(SmbCommand.OPLOCK_BREAK, leasing.acknowledgement())
        .command(SmbCommand.LOCK, new Lock(opens, leasing::isDurable))
        .command(SmbCommand.CHANGE_NOTIFY, new ChangeNotify(opens, watches));
  }

  @Deactivate
  void stop() {
    leasing.close();
  }

  HandlerTable table() {
    return table;
  }
}
