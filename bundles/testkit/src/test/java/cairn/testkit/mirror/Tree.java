package cairn.testkit.mirror;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.CRC32C;

/** All that a client can see under a directory and that a mirror keeps, by path. */
record Tree(Map<String, String> files) {
  private static final int BLOCK_BYTES = 4096;
  private static final ByteBuffer ZEROS = ByteBuffer.allocate(BLOCK_BYTES);

  static Tree of(SimulatedFiler filer, Handle top) {
    var tree = new Tree(new TreeMap<>());
    tree.add(filer, "", filer.ask(new FileRequest.GetAttributes(top)), new HashMap<>());
    return tree;
  }

  /** The same directory in a snapshot. */
  static Tree of(SimulatedFiler filer, Handle top, long snapshotId) {
    return of(filer, new Handle(top.volumeId(), snapshotId, top.inode(), top.generation()));
  }

  /** The entries but for the dots, by name, with their attributes. */
  static List<Reply.Entry> list(SimulatedFiler filer, Handle directory) {
    List<Reply.Entry> entries = new ArrayList<>();
    Reply.Listing listing;
    do {
      long cookie = entries.isEmpty() ? 0 : entries.getLast().cookie();
      listing = filer.ask(new FileRequest.ReadDirectory(directory, cookie, 1000, true));
      entries.addAll(listing.entries());
    } while (!listing.end());
    entries.subList(0, 2).clear();
    entries.sort(Comparator.comparing(entry -> entry.name().toString()));
    return entries;
  }

  private void add(SimulatedFiler filer, String path, Attributes file, Map<Long, String> seen) {
    String firstPath = seen.putIfAbsent(file.handle().inode(), path);
    files.put(path, firstPath == null ? describe(filer, file) : "a link to " + firstPath);
    if (firstPath == null && file.traits().contains(Trait.HAS_STREAMS)) {
      Handle streams = filer.ask(new FileRequest.Streams(file.handle(), false)).handle();
      for (Reply.Entry entry : list(filer, streams)) {
        add(filer, path + ":" + entry.name(), Objects.requireNonNull(entry.attributes()), seen);
      }
    }
    if (file.type() == FileType.DIRECTORY) {
      for (Reply.Entry entry : list(filer, file.handle())) {
        add(filer, path + "/" + entry.name(), Objects.requireNonNull(entry.attributes()), seen);
      }
    }
  }

  private static String describe(SimulatedFiler filer, Attributes file) {
    String contents =
        switch (file.type()) {
          case REGULAR -> file.sizeBytes() + " bytes " + checksum(filer, file);
          case SYMBOLIC_LINK ->
              new String(
                  filer.ask(new FileRequest.ReadLink(file.handle())).target(),
                  StandardCharsets.UTF_8);
          default -> "device " + file.device();
        };
    return List.of(
            file.type(),
            file.mode(),
            file.links(),
            file.uid(),
            file.gid(),
            file.accessed(),
            file.modified(),
            file.changed(),
            file.created(),
            new TreeSet<>(file.flags()),
            file.dosAttributes(),
            String.valueOf(filer.ask(new FileRequest.GetAcl(file.handle())).acl()),
            contents)
        .toString();
  }

  /** Covers each block that is not all zeros, with its place. */
  private static long checksum(SimulatedFiler filer, Attributes file) {
    var crc = new CRC32C();
    long at = filer.ask(new FileRequest.Seek(file.handle(), 0, false));
    while (at < file.sizeBytes()) {
      ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES);
      filer.ask(new FileRequest.Read(file.handle(), at, block));
      if (!block.equals(ZEROS)) {
        crc.update(ByteBuffer.allocate(Long.BYTES).putLong(0, at));
        crc.update(block);
      }
      at = filer.ask(new FileRequest.Seek(file.handle(), at + BLOCK_BYTES, false));
    }
    return crc.getValue();
  }
}
