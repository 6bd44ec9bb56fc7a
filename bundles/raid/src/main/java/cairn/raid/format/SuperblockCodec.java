package cairn.raid.format;

import cairn.api.raid.RaidLevel;
import cairn.raid.format.Superblock.GroupEntry;
import cairn.raid.format.Superblock.Holder;
import cairn.raid.format.Superblock.PlaceEntry;
import cairn.raid.format.Superblock.ScrubMark;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A superblock as bytes: its components in the order declared. An enum is one byte; a list, a
 * string (UTF-8) and the root each follow a 16-bit count; an absent id is zeros.
 */
final class SuperblockCodec {
  private static final UUID NO_DISK = new UUID(0, 0);
  private static final int MAX_DISK_NAME_CHARACTERS = 40;

  private SuperblockCodec() {}

  static void put(ByteBuffer out, Superblock block) {
    out.put((byte) block.kind().ordinal());
    putId(out, block.array());
    out.putLong(block.sequence());
    putBytes(out, block.name().getBytes(StandardCharsets.UTF_8));
    out.put((byte) block.level().ordinal()).putInt(block.groupDataDisks());
    out.putLong(block.journalFloor());
    putList(out, block.groups(), SuperblockCodec::putGroup);
    putList(out, block.failedDisks(), SuperblockCodec::putId);
    ScrubMark scrub = block.scrub();
    out.putLong(scrub.finishedEpochSecond()).putInt(scrub.group()).putLong(scrub.stripe());
    out.putLong(scrub.readStripes()).putLong(scrub.repairedBlocks()).putLong(scrub.lostBlocks());
    putBytes(out, block.root());
  }

  static Superblock get(ByteBuffer in) {
    return new Superblock(
        Superblock.Kind.values()[in.get()],
        getId(in),
        in.getLong(),
        getText(in),
        RaidLevel.values()[in.get()],
        in.getInt(),
        in.getLong(),
        getList(in, SuperblockCodec::getGroup),
        getList(in, SuperblockCodec::getId),
        new ScrubMark(
            in.getLong(), in.getInt(), in.getLong(), in.getLong(), in.getLong(), in.getLong()),
        getBytes(in));
  }

  static void putId(ByteBuffer out, UUID id) {
    out.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
  }

  static UUID getId(ByteBuffer in) {
    return new UUID(in.getLong(), in.getLong());
  }

  static <T> void putList(ByteBuffer out, List<T> items, BiConsumer<ByteBuffer, T> put) {
    out.putShort((short) items.size());
    items.forEach(item -> put.accept(out, item));
  }

  static <T> List<T> getList(ByteBuffer in, Function<ByteBuffer, T> get) {
    return IntStream.range(0, in.getShort()).mapToObj(_ -> get.apply(in)).toList();
  }

  private static void putGroup(ByteBuffer out, GroupEntry group) {
    out.putLong(group.stripes());
    putList(out, group.places(), SuperblockCodec::putPlace);
    putList(out, group.joining(), SuperblockCodec::putId);
  }

  private static GroupEntry getGroup(ByteBuffer in) {
    return new GroupEntry(
        in.getLong(), getList(in, SuperblockCodec::getPlace), getList(in, SuperblockCodec::getId));
  }

  private static void putPlace(ByteBuffer out, PlaceEntry place) {
    Holder holder = place.holder();
    String name =
        holder.name().substring(0, Math.min(holder.name().length(), MAX_DISK_NAME_CHARACTERS));
    out.putLong(place.firstPvbn());
    putId(out, holder.id());
    putBytes(out, name.getBytes(StandardCharsets.UTF_8));
    out.putLong(holder.sizeBytes()).put((byte) holder.standing().ordinal());
    UUID incoming = place.incoming();
    putId(out, incoming == null ? NO_DISK : incoming);
    out.putLong(place.filledStripes());
  }

  private static PlaceEntry getPlace(ByteBuffer in) {
    long firstPvbn = in.getLong();
    Holder holder =
        new Holder(getId(in), getText(in), in.getLong(), Superblock.Standing.values()[in.get()]);
    UUID incoming = getId(in);
    return new PlaceEntry(
        firstPvbn, holder, incoming.equals(NO_DISK) ? null : incoming, in.getLong());
  }

  private static void putBytes(ByteBuffer out, byte[] bytes) {
    out.putShort((short) bytes.length).put(bytes);
  }

  private static byte[] getBytes(ByteBuffer in) {
    byte[] bytes = new byte[in.getShort()];
    in.get(bytes);
    return bytes;
  }

  private static String getText(ByteBuffer in) {
    return new String(getBytes(in), StandardCharsets.UTF_8);
  }
}
