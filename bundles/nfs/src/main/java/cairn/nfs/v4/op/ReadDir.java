package cairn.nfs.v4.op;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.attribute.Attribute;
import cairn.nfs.v4.attribute.AttributeWriter;
import cairn.nfs.v4.attribute.Description;
import cairn.nfs.v4.namespace.Namespace;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** READDIR (RFC 8881 section 18.23). Cookies never go bad, so their verifier is always zero. */
record ReadDir(long cookie, int maxBytes, Bitmap wanted) implements Operation {
  private static final int MAX_RESULT_BYTES = 128 << 10;

  /** The file system's cookie of {@code ..}, which this version never lists. */
  private static final long LAST_RESERVED_COOKIE = 2;

  /** The end of the list, and the end-of-file flag. */
  private static final int END_BYTES = 2 * Integer.BYTES;

  /** What is known of an entry whose attributes cannot be had. */
  private static final Bitmap IN_THE_ENTRY =
      Attribute.of(
          Attribute.TYPE, Attribute.RDATTR_ERROR, Attribute.FILEID, Attribute.MOUNTED_ON_FILEID);

  /** For guessing how many entries will fit: one with a short name, and one attribute. */
  private static final int SHORT_ENTRY_BYTES = 40;

  private static final int USUAL_ATTRIBUTE_BYTES = 8;

  private record Entry(long cookie, FileName name, Description file, boolean whole) {}

  private record Page(List<Entry> entries, boolean end) {}

  static ReadDir read(XdrReader in) {
    long cookie = in.readLong();
    in.readLong(); // The cookie's verifier.
    in.readInt(); // A hint about the length of the names.
    var operation = new ReadDir(cookie, in.readAtMost(MAX_RESULT_BYTES), Bitmap.read(in));
    Status.BAD_COOKIE.unless(cookie == 0 || cookie > LAST_RESERVED_COOKIE);
    Status.INVAL.unless(!operation.wanted.overlaps(Attribute.WRITE_ONLY));
    return operation;
  }

  /** The entry that does not fit is written before that is known. */
  @Override
  public int resultBytes() {
    return maxBytes + SHORT_ENTRY_BYTES + FileName.MAX_BYTES + AttributeWriter.MAX_BYTES;
  }

  @Override
  public void run(Compound compound) {
    int attributes = Long.bitCount(wanted.low()) + Long.bitCount(wanted.high());
    int count = 1 + maxBytes / (SHORT_ENTRY_BYTES + attributes * USUAL_ATTRIBUTE_BYTES);
    CompletableFuture<Page> page =
        switch (compound.cursor.current()) {
          case Place.Exported directory -> list(compound, directory, count);
          case Place.Pseudo directory ->
              compound
                  .namespace()
                  .children(directory)
                  .thenCompose(all -> list(compound.files(), all, count));
        };
    compound.answer(page, found -> write(compound, found));
  }

  private CompletableFuture<Page> list(Compound compound, Place.Exported directory, int count) {
    Namespace namespace = compound.namespace();
    Handle handle = directory.file();
    var request =
        new FileRequest.ReadDirectory(
            handle,
            Math.max(cookie, LAST_RESERVED_COOKIE),
            count,
            !wanted.isWithin(IN_THE_ENTRY),
            directory.isTop());
    return compound
        .files()
        .submit(directory.caller(), request)
        .thenApply(
            listing ->
                new Page(
                    listing.entries().stream()
                        .map(entry -> describe(namespace, directory, entry))
                        .toList(),
                    listing.end()));
  }

  private static Entry describe(Namespace namespace, Place.Exported directory, Reply.Entry entry) {
    Attributes file = entry.attributes();
    if (file != null) {
      return new Entry(
          entry.cookie(),
          entry.name(),
          new Description(namespace.reach(directory, file), file),
          true);
    }
    Place place =
        directory.at(new Handle(directory.file().volumeId(), entry.snapshotId(), entry.inode(), 0));
    return new Entry(entry.cookie(), entry.name(), Description.madeUp(place, entry.type()), false);
  }

  /** A volume that does not answer is still listed. */
  private CompletableFuture<Page> list(FileService files, List<Namespace.Child> all, int count) {
    int first = Math.clamp(cookie - LAST_RESERVED_COOKIE, 0, all.size());
    int end = Math.min(first + count, all.size());
    List<CompletableFuture<Entry>> entries = new ArrayList<>();
    for (int at = first; at < end; at++) {
      Namespace.Child child = all.get(at);
      long own = LAST_RESERVED_COOKIE + 1 + at;
      entries.add(
          Description.fetch(files, child.place(), Bitmap.EMPTY)
              .thenApply(file -> new Entry(own, child.name(), file, true))
              .exceptionally(
                  _ ->
                      new Entry(
                          own,
                          child.name(),
                          Description.madeUp(child.place(), FileType.DIRECTORY),
                          false)));
    }
    return CompletableFuture.allOf(entries.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            _ ->
                new Page(
                    entries.stream().map(CompletableFuture::join).toList(), end == all.size()));
  }

  private void write(Compound compound, Page page) {
    XdrWriter out = compound.out();
    int lastBytes = out.lengthBytes() + Math.min(maxBytes, compound.roomBytes(0)) - END_BYTES;
    Status.TOOSMALL.unless(out.writeLong(0).lengthBytes() <= lastBytes);
    AttributeWriter attributes = compound.attributeWriter();
    Bitmap listable = AttributeWriter.listable(wanted);
    int count = 0;
    for (Entry entry : page.entries()) {
      int startBytes = out.lengthBytes();
      out.writeBoolean(true).writeLong(entry.cookie()).writeOpaque(entry.name().bytes());
      attributes.write(out, entry.file(), entry.whole() ? listable : wanted.and(IN_THE_ENTRY));
      if (out.lengthBytes() > lastBytes) {
        Status.TOOSMALL.unless(count > 0);
        out.truncate(startBytes);
        break;
      }
      count++;
    }
    out.writeBoolean(false).writeBoolean(page.end() && count == page.entries().size());
  }
}
