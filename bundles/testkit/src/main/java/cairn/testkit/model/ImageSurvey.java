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
import cairn.api.fs.Trait;
import cairn.api.storage.Quotas;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Reads a live file system or a snapshot. On the way it checks that the filer agrees with itself:
 * listings with lookups, and names with the paths of inodes.
 */
final class ImageSurvey {
  private static final long MAX_EXTENT_BYTES = 1L << 30;

  /** Under their live handles. */
  final Model files = new Model();

  private final Filer filer;
  private final Dice dice;
  private final long snapshotId;
  private final Map<Handle, List<String>> paths = new LinkedHashMap<>();

  /** Of each file, with its named streams. */
  private final Map<Handle, Long> usedBlocks = new HashMap<>();

  ImageSurvey(Filer filer, Dice dice, String volume, Handle root) {
    this.filer = filer;
    this.dice = dice;
    snapshotId = root.snapshotId();
    file(ask(new FileRequest.GetAttributes(root)), live(root), "/vol/" + volume);
    for (Node file : files.nodes.values()) {
      List<String> own = Objects.requireNonNull(paths.get(file.handle));
      file.streamsByName()
          .forEach(
              (name, stream) ->
                  paths.put(stream.handle, own.stream().map(path -> path + ":" + name).toList()));
    }
    paths.forEach(
        (handle, expected) -> {
          List<String> found =
              snapshotId == 0
                  ? filer.volumes().paths(volume, handle.inode())
                  : filer.snapshots().paths(handle.volumeId(), snapshotId, handle.inode());
          same(
              "the paths of an inode",
              expected.stream().sorted().toList(),
              found.stream().sorted().toList());
        });
  }

  /** What the files say that they use. Inline data takes no block. */
  Quotas.Amount usage(Quotas.Target target) {
    List<Node> counted =
        files.nodes.values().stream().filter(node -> QuotaOperations.counts(target, node)).toList();
    long blocks =
        counted.stream().mapToLong(node -> usedBlocks.getOrDefault(node.handle, 0L)).sum();
    return new Quotas.Amount(
        blocks * SparseData.PAGE_BYTES, counted.stream().mapToInt(Node::countedFiles).sum());
  }

  private Handle live(Handle handle) {
    same("the snapshot in a handle", snapshotId, handle.snapshotId());
    return new Handle(handle.volumeId(), 0, handle.inode(), handle.generation());
  }

  private Handle shown(Node node) {
    return new Handle(
        node.handle.volumeId(), snapshotId, node.handle.inode(), node.handle.generation());
  }

  private void file(Attributes attributes, Handle parent, String path) {
    Handle handle = live(attributes.handle());
    paths.computeIfAbsent(handle, _ -> new ArrayList<>()).add(path);
    if (files.nodes.containsKey(handle)) {
      require(attributes.type() != FileType.DIRECTORY, path + " is a directory's second name");
      return;
    }
    Node node = Node.of(attributes).copyAs(_ -> handle);
    charge(node, attributes);
    files.nodes.put(handle, node);
    node.acl =
        node.traits.contains(Trait.HAS_ACL) ? ask(new FileRequest.GetAcl(shown(node))).acl() : null;
    if (node.traits.contains(Trait.HAS_STREAMS)) {
      streams(node, attributes, path);
    }
    if (node.isDirectory()) {
      node.parent = parent;
      directory(node, path);
    } else if (node.isRegular()) {
      data(node, path);
    } else if (node.type == FileType.SYMBOLIC_LINK) {
      node.data.write(0, ask(new FileRequest.ReadLink(shown(node))).target());
    }
  }

  private void charge(Node file, Attributes part) {
    usedBlocks.merge(file.handle, part.usedBytes() / SparseData.PAGE_BYTES, Long::sum);
  }

  private void streams(Node file, Attributes own, String path) {
    Attributes directory = ask(new FileRequest.Streams(shown(file), false));
    charge(file, directory);
    var streams = new NamedStreams(live(directory.handle()));
    var list =
        new FileRequest.ReadDirectory(directory.handle(), 0, 2 + FileService.MAX_STREAMS, true);
    for (Reply.Entry entry : ask(list).entries().stream().skip(2).toList()) {
      Attributes found = Objects.requireNonNull(entry.attributes());
      same("what a stream has from its file", shared(own), shared(found));
      charge(file, found);
      Node stream = Node.of(found).copyAs(this::live);
      data(stream, path + ":" + entry.name());
      streams.byName().put(entry.name(), stream);
    }
    file.streams = streams;
  }

  private static List<Object> shared(Attributes of) {
    return List.of(of.mode(), of.uid(), of.gid(), of.dosAttributes(), of.modified(), of.changed());
  }

  private void directory(Node directory, String path) {
    List<Reply.Entry> entries = new ArrayList<>();
    Reply.Listing listing;
    do {
      long cookie = entries.isEmpty() ? 0 : entries.getLast().cookie();
      listing =
          ask(new FileRequest.ReadDirectory(shown(directory), cookie, dice.skewed(999), true));
      require(listing.end() || !listing.entries().isEmpty(), "the listing of a directory stalls");
      entries.addAll(listing.entries());
    } while (!listing.end());
    ReadOperations.checkDots(directory, entries);
    for (Reply.Entry entry : entries.subList(2, entries.size())) {
      FileName name = entry.name();
      Attributes found = ask(new FileRequest.Lookup(shown(directory), name, false)).file();
      same("the listed inode", found.handle().inode(), entry.inode());
      same("the listed type", found.type(), entry.type());
      Attributes listed = entry.attributes();
      if (listed != null) {
        same("the listed handle", found.handle(), listed.handle());
        same("the difference from the listing", null, Node.of(found).difference(Node.of(listed)));
      }
      if (directory.entries.put(name, live(found.handle())) != null) {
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
      long start = ask(new FileRequest.Seek(shown(file), at, false));
      if (start == file.sizeBytes) {
        return;
      }
      long end = ask(new FileRequest.Seek(shown(file), start, true));
      if (start < at || end <= start || end > file.sizeBytes || end - start > MAX_EXTENT_BYTES) {
        throw new Mismatch(path + ": seeking from " + at + " gives data " + start + " to " + end);
      }
      for (at = start; at < end; ) {
        byte[] bytes = new byte[(int) Math.min(end - at, FileService.MAX_TRANSFER_BYTES)];
        Reply.Data reply = ask(new FileRequest.Read(shown(file), at, ByteBuffer.wrap(bytes)));
        same("the length read", bytes.length, reply.lengthBytes());
        file.data.write(at, bytes);
        at += bytes.length;
      }
    }
  }

  private <R> R ask(FileRequest<R> request) {
    return ask(filer, request);
  }

  static <R> R ask(Filer filer, FileRequest<R> request) {
    try {
      return Objects.requireNonNull(filer.await(filer.files().submit(Caller.SYSTEM, request)));
    } catch (RuntimeException e) {
      throw new Mismatch(Descriptions.of(request) + " failed: " + e.getMessage(), e);
    }
  }
}
