package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.lock.LeaseBreak;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockException;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenListener;
import cairn.api.lock.OpenRequest;
import cairn.api.raid.RaidLevel;
import cairn.lock.LockManager;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.device.SimulatedScheduler;
import cairn.watch.WatchManager;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A simulated filer with locks and watches. Its session's requests are like those of NFS. */
final class SharedBox implements OpenListener {
  static final int READ_WRITE = AccessMask.READ_DATA | AccessMask.WRITE_DATA;
  static final OpenRequest.Holder HOLDER =
      new OpenRequest.Holder("smb", "client", Credentials.ROOT);

  final SimulatedScheduler scheduler;
  final Session session;
  final Handle root;
  final List<LeaseBreak> breaks = new ArrayList<>();
  LockManager locks;
  WatchManager watches;

  SharedBox(long seed) throws IOException {
    var hardware =
        new SimulatedHardware(seed, new SimulatedHardware.Settings(1, 64 << 20, 4 << 20, 4));
    SimulatedHardware.Stack stack = hardware.boot();
    scheduler = stack.scheduler();
    session = Session.boot(stack, seed);
    List<String> disks = List.of(hardware.disks().getFirst().name());
    session.storage().aggregates().create("aggr0", RaidLevel.RAID0, disks, false);
    session.storage().volumes().create("vol0", "aggr0", 1L << 30);
    root = session.root("vol0");
    startManagers();
  }

  @Override
  public void leaseBroken(LeaseBreak notice) {
    breaks.add(notice);
  }

  /** Carries the state over to new managers, as bytes. */
  void move() throws IOException {
    var bytes = new ByteArrayOutputStream();
    var out = new DataOutputStream(bytes);
    locks.save(root.volumeId(), out);
    watches.save(root.volumeId(), out);
    scheduler.advance(Duration.ofMillis(1));
    startManagers();
    var in = new DataInputStream(new ByteArrayInputStream(bytes.toByteArray()));
    locks.load(root.volumeId(), in);
    watches.load(root.volumeId(), in);
    assertThat(in.available()).isZero();
  }

  Handle directory(Handle parent, String name) {
    return session.create(parent, name, new NewFile.Directory());
  }

  Handle file(Handle parent, String name) {
    return session.create(parent, name, new NewFile.Regular(false));
  }

  void rename(Handle from, String name, Handle to, String newName) {
    session.ask(new FileRequest.Rename(from, FileName.of(name), to, FileName.of(newName)));
  }

  void link(Handle directory, String name, Handle file) {
    session.ask(new FileRequest.Link(directory, FileName.of(name), file));
  }

  static OpenRequest request(
      Handle file, int access, int sharing, LeaseRequest lease, OpenRequest.Option... options) {
    return new OpenRequest(file, null, HOLDER, access, sharing, Set.of(options), lease);
  }

  OpenId open(Handle file, int access, int sharing, OpenRequest.Option... options) {
    return await(locks.open(request(file, access, sharing, LeaseRequest.NONE, options))).id();
  }

  OpenId bystander(Handle file) {
    return await(locks.open(OpenRequest.bystander(file, HOLDER))).id();
  }

  void close(OpenId open) {
    await(locks.close(open, null));
  }

  /** Starts a request, through an open or without one. */
  <R> CompletableFuture<R> submit(@Nullable OpenId open, FileRequest<R> request) {
    var caller = new Caller(Credentials.ROOT, 0, open == null ? 0 : open.owner());
    return session.storage().files().submit(caller, request);
  }

  <T> T await(CompletableFuture<T> future) {
    return scheduler.await(future);
  }

  /** Whether a future is still open after all that can happen in a second. */
  boolean waits(CompletableFuture<?> future) {
    scheduler.advance(Duration.ofSeconds(1));
    return !future.isDone();
  }

  /** The reason or error for which a request is refused. */
  Object refusal(CompletableFuture<?> future) {
    scheduler.runUntil(future::isDone);
    Throwable cause = future.exceptionNow();
    return cause instanceof LockException refusal
        ? refusal.reason()
        : ((FileException) cause).error();
  }

  private void startManagers() {
    locks = new LockManager(session.storage().files(), scheduler);
    locks.addListener(this);
    watches = new WatchManager(locks, scheduler);
    session.storage().listeners().setArbiter(locks);
    session.storage().listeners().setObserver(watches);
  }
}
