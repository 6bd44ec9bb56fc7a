package cairn.testkit.fs;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.aggregate.Waiter;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Root's requests to one boot of a file system, each waited for. */
record Session(Storage storage, Waiter waiter) {
  static Session boot(SimulatedHardware.Stack stack, long seed) throws IOException {
    return boot(stack, seed, null);
  }

  static Session boot(SimulatedHardware.Stack stack, long seed, Path home) throws IOException {
    Waiter waiter = stack.scheduler()::await;
    var environment =
        new Environment(
            stack.scheduler(), stack.events(), new SplittableRandom(seed), Tuning.small(), waiter);
    var storage = new Storage(stack.raid(), stack.logs(), environment, home);
    storage.start();
    return new Session(storage, waiter);
  }

  <R> R ask(FileRequest<R> request) {
    return waiter.await(storage.files().submit(Caller.SYSTEM, request));
  }

  Handle root(String volume) {
    return storage.volumes().find(volume).orElseThrow().root();
  }

  Handle create(Handle directory, String name, NewFile what) {
    return ask(new FileRequest.Create(directory, FileName.of(name), what, NewAttributes.NONE))
        .file()
        .handle();
  }

  Handle create(Handle directory, String name, byte[] contents) {
    Handle file = create(directory, name, new NewFile.Regular(false));
    write(file, 0, contents, true);
    return file;
  }

  Handle lookup(Handle directory, String... names) {
    Handle found = directory;
    for (String name : names) {
      found = ask(new FileRequest.Lookup(found, FileName.of(name), false)).file().handle();
    }
    return found;
  }

  void remove(Handle directory, String name) {
    ask(new FileRequest.Remove(directory, FileName.of(name), false));
  }

  void write(Handle file, long offset, byte[] bytes, boolean stable) {
    ask(new FileRequest.Write(file, offset, ByteBuffer.wrap(bytes), stable));
  }

  byte[] read(Handle file, long offset, int length) {
    byte[] bytes = new byte[length];
    int got = ask(new FileRequest.Read(file, offset, ByteBuffer.wrap(bytes))).lengthBytes();
    return Arrays.copyOf(bytes, got);
  }
}
