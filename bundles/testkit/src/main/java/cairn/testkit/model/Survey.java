package cairn.testkit.model;

import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.storage.VolumeInfo;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Reads everything that a filer holds into a model, as a client would. On the way it checks that
 * the filer agrees with itself: listings with lookups, and names with the paths of inodes.
 */
final class Survey {
  private static final long MAX_EXTENT_BYTES = 1L << 30;

  private final Filer filer;
  private final Dice dice;
  private final Model model = new Model();
  private final Map<Handle, List<String>> paths = new LinkedHashMap<>();

  private Survey(Filer filer, Dice dice) {
    this.filer = filer;
    this.dice = dice;
  }

  /** A volume that is offline is noted as such, and is left online. */
  static Model of(Filer filer, Dice dice) {
    Survey survey = new Survey(filer, dice);
    require(filer.volumes().allKnown(), "the aggregate does not serve");
    filer.volumes().list().forEach(survey::volume);
    return survey.model;
  }

  private void volume(VolumeInfo info) {
    Map<String, String> settings = filer.settings().get(info.root().volumeId());
    model.volumes.put(
        info.name(), new Volume(info.root(), info.sizeBytes(), info.online(), settings));
    if (!info.online()) {
      filer.volumes().setOnline(info.name(), true);
    }
    paths.clear();
    file(ask(new FileRequest.GetAttributes(info.root())), info.root(), "/vol/" + info.name());
    paths.forEach(
        (handle, expected) ->
            same(
                "the paths of " + model.node(handle),
                expected.stream().sorted().toList(),
                filer.volumes().paths(info.name(), handle.inode()).stream().sorted().toList()));
  }

  private void file(Attributes attributes, Handle parent, String path) {
    Handle handle = attributes.handle();
    paths.computeIfAbsent(handle, _ -> new ArrayList<>()).add(path);
    if (model.nodes.containsKey(handle)) {
      require(attributes.type() != FileType.DIRECTORY, path + " is a directory's second name");
      return;
    }
    Node node = Node.of(attributes);
    model.nodes.put(handle, node);
    if (node.isDirectory()) {
      node.parent = parent;
      directory(node, path);
    } else if (node.isRegular()) {
      data(node, path);
    } else if (node.type == FileType.SYMBOLIC_LINK) {
      node.data.write(0, ask(new FileRequest.ReadLink(handle)).target());
    }
  }

  private void directory(Node directory, String path) {
    List<Reply.Entry> entries = new ArrayList<>();
    Reply.Listing listing;
    do {
      long cookie = entries.isEmpty() ? 0 : entries.getLast().cookie();
      listing =
          ask(new FileRequest.ReadDirectory(directory.handle, cookie, dice.skewed(999), true));
      require(listing.end() || !listing.entries().isEmpty(), "the listing of a directory stalls");
      entries.addAll(listing.entries());
    } while (!listing.end());
    ReadOperations.checkDots(directory, entries);
    for (Reply.Entry entry : entries.subList(2, entries.size())) {
      FileName name = entry.name();
      Attributes found = ask(new FileRequest.Lookup(directory.handle, name, false)).file();
      same("the listed inode", found.handle().inode(), entry.inode());
      same("the listed type", found.type(), entry.type());
      Attributes listed = entry.attributes();
      if (listed != null) {
        same("the listed handle", found.handle(), listed.handle());
        same("the difference from the listing", null, Node.of(found).difference(Node.of(listed)));
      }
      if (directory.entries.put(name, found.handle()) != null) {
        throw new Mismatch(path + " lists " + name + " twice");
      }
      directory.cookies.put(name, entry.cookie());
      file(found, directory.handle, path + "/" + name);
    }
  }

  /** Reads what Seek calls data. If it takes data for a hole, the comparison will tell. */
  private void data(Node file, String path) {
    long at = 0;
    while (at < file.sizeBytes) {
      long start = ask(new FileRequest.Seek(file.handle, at, false));
      if (start == file.sizeBytes) {
        return;
      }
      long end = ask(new FileRequest.Seek(file.handle, start, true));
      if (start < at || end <= start || end > file.sizeBytes || end - start > MAX_EXTENT_BYTES) {
        throw new Mismatch(path + ": seeking from " + at + " gives data " + start + " to " + end);
      }
      for (at = start; at < end; ) {
        byte[] bytes = new byte[(int) Math.min(end - at, FileService.MAX_TRANSFER_BYTES)];
        Reply.Data reply = ask(new FileRequest.Read(file.handle, at, ByteBuffer.wrap(bytes)));
        same("the length read", bytes.length, reply.lengthBytes());
        file.data.write(at, bytes);
        at += bytes.length;
      }
    }
  }

  private <R> R ask(FileRequest<R> request) {
    try {
      return Objects.requireNonNull(filer.await(filer.files().submit(Caller.SYSTEM, request)));
    } catch (RuntimeException e) {
      throw new Mismatch(Descriptions.of(request) + " failed: " + e.getMessage(), e);
    }
  }
}
