package cairn.smb.query;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileService;
import cairn.smb.open.Chain;
import cairn.smb.open.ExtendedAttributes;
import cairn.smb.open.ExtendedAttributes.Attribute;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** FileFullEaInformation: the attributes that are named, or else the next ones of a scan. */
final class ExtendedQuery {
  private static final int RESTART = 0x1;
  private static final int SINGLE_ENTRY = 0x2;
  private static final int FROM_INDEX = 0x4;

  /** Where the open's scan goes on. */
  private long next;

  private ExtendedQuery() {}

  static CompletableFuture<?> write(Query query) {
    ExtendedQuery scan = query.open().attachments().get(ExtendedQuery.class, ExtendedQuery::new);
    return ExtendedAttributes.read(query.client(), query.open().base())
        .thenAccept(all -> scan.write(query, all));
  }

  private void write(Query query, List<Attribute> all) {
    ByteBuf body = query.request().body();
    ByteBuf names = query.request().slice(body.getUnsignedShortLE(8), body.getUnsignedIntLE(12));
    int flags = body.getIntLE(20);
    require(!all.isEmpty(), NtStatus.NO_EAS_ON_FILE);
    if ((flags & FROM_INDEX) != 0) {
      next = Math.max(0, body.getUnsignedIntLE(16) - 1);
    } else if ((flags & RESTART) != 0) {
      next = 0;
    }
    boolean scans = !names.isReadable();
    List<Attribute> wanted = scans ? all.stream().skip(next).toList() : named(all, names);
    require(!wanted.isEmpty(), NtStatus.NO_MORE_EAS);
    var chain = new Chain(query.out(), Integer.BYTES, query.maxBytes());
    for (Attribute attribute : (flags & SINGLE_ENTRY) == 0 ? wanted : wanted.subList(0, 1)) {
      if (!chain.add(out -> ExtendedAttributes.write(out, attribute))) {
        require(!chain.isEmpty(), NtStatus.BUFFER_TOO_SMALL);
        query.request().status(NtStatus.BUFFER_OVERFLOW);
        return;
      }
      next += scans ? 1 : 0;
    }
  }

  /** Answers a list of FILE_GET_EA_INFORMATION. One that is not there has an empty value. */
  private static List<Attribute> named(List<Attribute> all, ByteBuf names) {
    List<Attribute> wanted = new ArrayList<>();
    for (int distance = -1; distance != 0; names.skipBytes(distance)) {
      int at = names.readerIndex();
      distance = names.getIntLE(at);
      require(
          distance >= 0 && wanted.size() < FileService.MAX_STREAMS, NtStatus.EA_LIST_INCONSISTENT);
      String name =
          names.toString(at + 5, names.getUnsignedByte(at + 4), StandardCharsets.US_ASCII);
      wanted.add(
          all.stream()
              .filter(attribute -> attribute.name().equalsIgnoreCase(name))
              .findAny()
              .orElse(new Attribute(name, Unpooled.EMPTY_BUFFER)));
    }
    return wanted;
  }
}
