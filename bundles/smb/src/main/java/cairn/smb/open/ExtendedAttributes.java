package cairn.smb.open;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/**
 * Extended attributes: MS-FSCC 2.4.15. Each is kept as a stream, named by a colon and its own name,
 * which no path can spell. Snapshots, mirrors and quotas then need to know nothing of them.
 */
public final class ExtendedAttributes {
  /** The most for one file, counted as they are sent. */
  public static final int MAX_BYTES = 0xffff;

  private static final String PREFIX = ":";
  private static final String SPARE = PREFIX + PREFIX;
  private static final int FIXED_BYTES = 8;
  private static final Pattern NAME =
      Pattern.compile("[\\x20-\\x7e&&[^\"*+,/:;<=>?\\[\\\\\\]|]]{1,254}");

  /** A name and its value. Setting an empty value removes the attribute. */
  public record Attribute(String name, ByteBuf value) {}

  private ExtendedAttributes() {}

  /** Whether a stream is where an attribute is kept. */
  public static boolean isKeptIn(FileName stream) {
    return stream.toString().startsWith(PREFIX);
  }

  /** Reads a list of FILE_FULL_EA_INFORMATION. The values are slices of it. */
  public static List<Attribute> parse(ByteBuf list) {
    require(list.readableBytes() <= MAX_BYTES, NtStatus.EA_TOO_LARGE);
    List<Attribute> attributes = new ArrayList<>();
    for (ByteBuf rest = list.slice(); ; rest = rest.slice()) {
      require(rest.isReadable(FIXED_BYTES), NtStatus.EA_LIST_INCONSISTENT);
      int next = rest.getIntLE(0);
      int nameBytes = rest.getUnsignedByte(5);
      int valueBytes = rest.getUnsignedShortLE(6);
      int valueAt = FIXED_BYTES + nameBytes + 1;
      require(rest.isReadable(valueAt + valueBytes), NtStatus.EA_LIST_INCONSISTENT);
      String name = rest.toString(FIXED_BYTES, nameBytes, StandardCharsets.ISO_8859_1);
      require(NAME.matcher(name).matches(), NtStatus.INVALID_EA_NAME);
      require(attributes.size() < FileService.MAX_STREAMS, NtStatus.EA_TOO_LARGE);
      attributes.add(new Attribute(name, rest.slice(valueAt, valueBytes)));
      if (next == 0) {
        return attributes;
      }
      require(next >= valueAt + valueBytes && rest.isReadable(next), NtStatus.EA_LIST_INCONSISTENT);
      rest.skipBytes(next);
    }
  }

  /** Writes one FILE_FULL_EA_INFORMATION, with no link to a next. */
  public static void write(ByteBuf out, Attribute attribute) {
    out.writeIntLE(0).writeByte(0).writeByte(attribute.name().length());
    out.writeShortLE(attribute.value().readableBytes());
    out.writeCharSequence(attribute.name(), StandardCharsets.US_ASCII);
    out.writeByte(0).writeBytes(attribute.value().slice());
  }

  /** Whether a stream holds one. */
  public static boolean isOne(NamedStreams.Named stream) {
    return stream.entry().name().toString().startsWith(PREFIX);
  }

  /** The length of a list of those that are among some streams. */
  public static int sizeBytes(List<NamedStreams.Named> streams) {
    return streams.stream()
        .filter(ExtendedAttributes::isWhole)
        .mapToInt(stream -> entryBytes(name(stream), valueBytes(stream)))
        .sum();
  }

  public static CompletableFuture<List<Attribute>> read(FileClient client, Handle file) {
    List<Attribute> attributes = new ArrayList<>();
    return NamedStreams.list(client, file)
        .thenCompose(
            streams ->
                client.each(
                    streams.stream().filter(ExtendedAttributes::isWhole).toList(),
                    stream -> read(client, stream).thenAccept(attributes::add)))
        .thenApply(_ -> attributes);
  }

  /** Sets or removes each, durably. */
  public static CompletableFuture<?> set(FileClient client, Handle file, List<Attribute> values) {
    return client.each(
        values,
        value ->
            NamedStreams.list(client, file)
                .thenCompose(streams -> set(client, file, streams, value)));
  }

  private static CompletableFuture<?> set(
      FileClient client, Handle file, List<NamedStreams.Named> streams, Attribute attribute) {
    List<NamedStreams.Named> old =
        streams.stream()
            .filter(stream -> isOne(stream) && name(stream).equalsIgnoreCase(attribute.name()))
            .toList();
    ByteBuf value = attribute.value();
    if (!value.isReadable()) {
      return client.each(old, stream -> NamedStreams.remove(client, stream));
    }
    int added = entryBytes(attribute.name(), value.readableBytes());
    require(sizeBytes(streams) - sizeBytes(old) + added <= MAX_BYTES, NtStatus.EA_TOO_LARGE);
    FileName name = FileName.of(PREFIX + attribute.name());
    return NamedStreams.create(client, file, FileName.of(SPARE + UUID.randomUUID()), false)
        .thenCompose(
            spare ->
                Futures.andFinally(
                    fill(client, spare, value, name), () -> NamedStreams.remove(client, spare)));
  }

  /** A value gets its name only when it is whole, so a refusal or a crash leaves the old one. */
  private static CompletableFuture<?> fill(
      FileClient client, NamedStreams.Named spare, ByteBuf value, FileName name) {
    Handle directory = spare.entry().directory();
    var rename =
        new FileRequest.Rename(directory, spare.entry().name(), directory, name, null, true, true);
    return client
        .ask(new FileRequest.Write(spare.attributes().handle(), 0, value.nioBuffer(), false))
        .thenCompose(_ -> client.ask(rename));
  }

  private static boolean isWhole(NamedStreams.Named stream) {
    return isOne(stream) && !stream.entry().name().toString().startsWith(SPARE);
  }

  private static CompletableFuture<Attribute> read(FileClient client, NamedStreams.Named stream) {
    ByteBuffer value = ByteBuffer.allocate(valueBytes(stream));
    return client
        .ask(new FileRequest.Read(stream.attributes().handle(), 0, value))
        .thenApply(
            data ->
                new Attribute(
                    name(stream), Unpooled.wrappedBuffer(value.limit(data.lengthBytes()))));
  }

  private static String name(NamedStreams.Named stream) {
    return stream.entry().name().toString().substring(PREFIX.length());
  }

  private static int valueBytes(NamedStreams.Named stream) {
    return (int) Math.min(stream.attributes().sizeBytes(), MAX_BYTES);
  }

  private static int entryBytes(String name, int valueBytes) {
    return Math.ceilDiv(FIXED_BYTES + name.length() + 1 + valueBytes, Integer.BYTES)
        * Integer.BYTES;
  }
}
