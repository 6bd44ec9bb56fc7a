package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.CROSS_DEVICE;
import static cairn.api.fs.FileError.EXISTS;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.IS_DIRECTORY;
import static cairn.api.fs.FileError.MISMATCH;
import static cairn.api.fs.FileError.NOT_DIRECTORY;
import static cairn.api.fs.FileError.NOT_EMPTY;
import static cairn.api.fs.FileError.NOT_FOUND;
import static cairn.api.fs.FileError.NOT_OWNER;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;

/** The requests that add, remove and move names. */
final class NameOperations {
  private NameOperations() {}

  static void addTo(Workload workload) {
    workload.add(5, NameOperations::link);
    workload.add(7, NameOperations::remove);
    workload.add(9, NameOperations::rename);
  }

  /** The claims and refusals of any change to a name. */
  private static <R> Operation<R> onName(
      Operation<R> operation, Credentials who, Node directory, FileName name) {
    Names.vet(operation, name);
    return operation
        .claims(Claim.identity(directory), Claim.name(directory, name, true))
        .refusedIf(!directory.isDirectory(), NOT_DIRECTORY)
        .refusedIf(!Permissions.has(who, directory, Right.EXECUTE), ACCESS_DENIED);
  }

  static <R> Operation<R> adding(
      Credentials who, FileRequest<R> request, Node directory, FileName name) {
    boolean ignoreCase =
        (request instanceof FileRequest.Create create && create.ignoreCase())
            || (request instanceof FileRequest.Link link && link.ignoreCase());
    boolean subdirectory =
        request instanceof FileRequest.Create create && create.what() instanceof NewFile.Directory;
    boolean taken = !Names.matches(directory.entries.keySet(), name, ignoreCase).isEmpty();
    return onName(Operation.request(who, request), who, directory, name)
        .refusedIf(!Permissions.mayAdd(who, directory, subdirectory), ACCESS_DENIED)
        .refusedIf(Names.isDots(name) || taken, EXISTS)
        .needs(0);
  }

  private static Operation<?> link(Picker pick) {
    Node directory = pick.directory();
    Node file = pick.near(directory, node -> !node.isDirectory());
    if (file.links > 30) {
      return remove(pick);
    }
    FileName name = pick.name(directory, 3);
    var request = new FileRequest.Link(directory.handle, name, file.handle, pick.asWindows(50));
    return adding(pick.caller(), request, directory, name)
        .claims(Claim.whole(file, true))
        .refusedIf(file.isDirectory(), IS_DIRECTORY)
        .refusedIf(file.handle.volumeId() != directory.handle.volumeId(), CROSS_DEVICE)
        .refusedIf(file.qtree != directory.qtree, CROSS_DEVICE)
        .changes(
            model -> {
              model.link(model.own(directory), name, model.own(file));
              model.own(file).attributesChanged();
            })
        .reports(Reply.Linked::file);
  }

  static Operation<?> remove(Picker pick) {
    Node directory = pick.wrong() ? pick.any() : pick.node(node -> !node.entries.isEmpty());
    FileName name = pick.name(directory, 97);
    Node file = pick.model.child(directory, name);
    boolean asDirectory = (file != null && file.isDirectory()) != pick.wrong();
    // Only the directory's owner can remove the name of a lost inode.
    return remove(pick.model, pick.caller(), directory, name, asDirectory)
        .mayBeRefusedIf(pick.damaged, NOT_OWNER, ACCESS_DENIED);
  }

  static Operation<?> remove(
      Model now, Credentials who, Node directory, FileName name, boolean asDirectory) {
    var request = new FileRequest.Remove(directory.handle, name, asDirectory);
    var operation =
        onName(Operation.request(who, request), who, directory, name)
            .refusedIf(Names.isDots(name), INVALID);
    Node file = now.child(directory, name);
    if (file == null) {
      return operation.refusedIf(true, NOT_FOUND);
    }
    return losing(operation, who, directory, file, asDirectory)
        .changes(model -> model.unlink(model.own(directory), name))
        .reports(Reply.Change::after);
  }

  /** The claims and refusals of a file's losing a name for good. */
  private static <R> Operation<R> losing(
      Operation<R> operation, Credentials who, Node directory, Node file, boolean asDirectory) {
    return operation
        .claims(Claim.whole(file, true))
        .refusedIf(asDirectory && !file.isDirectory(), NOT_DIRECTORY)
        .refusedIf(!asDirectory && file.isDirectory(), IS_DIRECTORY)
        .refusedIf(!file.entries.isEmpty(), NOT_EMPTY)
        .refusedIf(!Permissions.mayRemove(who, directory, file), ACCESS_DENIED)
        .refusedIf(Permissions.sticks(who, directory, file), NOT_OWNER);
  }

  private static Operation<?> rename(Picker pick) {
    Node from = pick.wrong() ? pick.any() : pick.node(node -> !node.entries.isEmpty());
    Node to = pick.dice.percent(40) ? from : pick.near(from, Node::isDirectory);
    FileName name = pick.name(from, 97);
    FileName toName = pick.name(to, 35);
    Credentials who = pick.caller();
    // Of several names that are alike, the filer may take any.
    boolean ignoreCase =
        pick.asWindows(50) && Names.matches(to.entries.keySet(), toName, true).size() < 2;
    FileName taken =
        Names.matches(to.entries.keySet(), toName, ignoreCase).stream().findAny().orElse(toName);
    boolean replace = !pick.asWindows(30);
    Node file = pick.model.child(from, name);
    Handle expected =
        file == null || !pick.asWindows(50) ? null : (pick.wrong() ? from : file).handle;
    var request =
        new FileRequest.Rename(from.handle, name, to.handle, toName, expected, replace, ignoreCase);
    var operation =
        Operation.request(who, request)
            .claims(Claim.volume(to.handle.volumeId(), false))
            .refusedIf(from.handle.volumeId() != to.handle.volumeId(), CROSS_DEVICE)
            .refusedIf(Names.isDots(name) || Names.isDots(toName), INVALID)
            .needs(0);
    onName(onName(operation, who, from, name), who, to, toName);
    if (file == null) {
      return operation.refusedIf(true, NOT_FOUND);
    }
    boolean sameEntry = from == to && taken.equals(name);
    Node replaced = sameEntry && !toName.equals(name) ? null : pick.model.child(to, taken);
    operation
        .refusedIf(expected != null && !expected.equals(file.handle), MISMATCH)
        .refusedIf(replaced != null && !sameEntry && !replace, EXISTS);
    if (replaced == file) {
      // Two names of one file: nothing happens, so nothing need be writable.
      return operation.claims(Claim.identity(file));
    }
    if (replaced != null) {
      losing(operation, who, to, replaced, file.isDirectory());
    }
    if (file.isDirectory() && from != to) {
      operation
          .claims(Claim.hierarchy(from.handle.volumeId()))
          .refusedIf(pick.model.isWithin(to, file), INVALID)
          .refusedIf(!Permissions.has(who, file, Right.WRITE), ACCESS_DENIED);
    }
    return operation
        .claims(Claim.whole(file, true))
        .refusedIf(from != to && (from.qtree != to.qtree || file.qtree != to.qtree), CROSS_DEVICE)
        .refusedIf(!Permissions.mayRemove(who, from, file), ACCESS_DENIED)
        .refusedIf(!Permissions.mayAdd(who, to, file.isDirectory()), ACCESS_DENIED)
        .refusedIf(Permissions.sticks(who, from, file), NOT_OWNER)
        .changes(
            model -> {
              if (replaced != null) {
                model.unlink(model.own(to), taken);
              }
              model.link(model.own(to), toName, model.unlink(model.own(from), name));
            });
  }
}
