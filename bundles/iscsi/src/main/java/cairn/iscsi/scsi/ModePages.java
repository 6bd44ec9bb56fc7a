package cairn.iscsi.scsi;

import cairn.iscsi.scsi.LogicalUnit.Modes;
import java.nio.ByteBuffer;
import java.util.List;

/** MODE SENSE and MODE SELECT (SPC-4, SBC-3). Only D_SENSE and SWP can be changed. */
final class ModePages {
  private static final int ERROR_RECOVERY = 0x01;
  private static final int CACHING = 0x08;
  private static final int CONTROL = 0x0a;
  private static final int EXCEPTIONS = 0x1c;
  private static final int ALL = 0x3f;
  private static final List<Integer> PAGES = List.of(ERROR_RECOVERY, CACHING, CONTROL, EXCEPTIONS);

  private static final int CURRENT = 0;
  private static final int CHANGEABLE = 1;
  private static final int SAVED = 3;
  private static final int D_SENSE = 0x04;
  private static final int SWP = 0x08;
  private static final int DPOFUA = 0x10;
  private static final int WRITE_PROTECTED = 0x80;
  private static final int MAX_LIST_BYTES = 255;

  private ModePages() {}

  static Plan sense(Request request) {
    int code = request.byteAt(2) & ALL;
    request.require(code == ALL || PAGES.contains(code), 2);
    request.require(request.byteAt(3) == 0 || request.byteAt(3) == 0xff, 3);
    Request.require(request.byteAt(2) >> 6 != SAVED, Sense.SAVING_NOT_SUPPORTED);
    return Plan.reply(listBytes(request), () -> describe(request, code));
  }

  static Plan select(Request request) {
    request.require(!request.has(1, 0x01), 1);
    Request.require(listBytes(request) <= MAX_LIST_BYTES, Sense.PARAMETER_LIST_LENGTH_ERROR);
    if (listBytes(request) == 0) {
      return Plan.nothing();
    }
    return Plan.taking(
        listBytes(request),
        list -> request.unit().setModes(request.attachment(), chosen(request, list)));
  }

  private static int listBytes(Request request) {
    return request.length() == 6 ? request.byteAt(4) : request.shortAt(7);
  }

  private static int headerBytes(Request request) {
    return request.length() == 6 ? 4 : 8;
  }

  private static ByteBuffer describe(Request request, int code) {
    int control = request.byteAt(2) >> 6;
    Modes modes = request.unit().modes();
    long blocks = request.medium().sizeBytes() / Medium.BLOCK_BYTES;
    ByteBuffer data = ByteBuffer.allocate(MAX_LIST_BYTES).position(headerBytes(request));
    boolean described = !request.has(1, 0x08);
    boolean longLba = described && request.has(1, 0x10);
    if (longLba) {
      data.putLong(blocks).putLong(Medium.BLOCK_BYTES);
    } else if (described) {
      data.putInt((int) Math.min(blocks, 0xffffffffL)).putInt(Medium.BLOCK_BYTES);
    }
    int descriptorBytes = data.position() - headerBytes(request);
    for (int page : code == ALL ? PAGES : List.of(code)) {
      data.put(
          control == CHANGEABLE
              ? changeable(page)
              : values(page, control == CURRENT ? modes : Modes.DEFAULT));
    }
    boolean locked = modes.writeProtect() || request.medium().isWriteProtected();
    byte flags = (byte) (DPOFUA | (locked ? WRITE_PROTECTED : 0));
    if (request.length() == 6) {
      data.put(0, (byte) (data.position() - 1)).put(2, flags).put(3, (byte) descriptorBytes);
    } else {
      data.putShort(0, (short) (data.position() - 2)).put(3, flags);
      data.put(4, (byte) (longLba ? 1 : 0)).putShort(6, (short) descriptorBytes);
    }
    return data.flip();
  }

  private static byte[] blank(int page) {
    byte[] bytes = new byte[page == CACHING ? 20 : 12];
    bytes[0] = (byte) page;
    bytes[1] = (byte) (bytes.length - 2);
    return bytes;
  }

  private static byte[] changeable(int page) {
    byte[] bytes = blank(page);
    if (page == CONTROL) {
      bytes[2] = D_SENSE;
      bytes[4] = SWP;
    }
    return bytes;
  }

  /** The caching page is all zeros: there is a read cache, and no write cache. */
  private static byte[] values(int page, Modes modes) {
    byte[] bytes = blank(page);
    if (page == CONTROL) {
      // Each nexus has a task set of its own, whose simple tasks run in any order.
      bytes[2] = (byte) (0x20 | (modes.descriptorSense() ? D_SENSE : 0));
      bytes[3] = 0x10;
      bytes[4] = (byte) (modes.writeProtect() ? SWP : 0);
      bytes[5] = 0x40; // TAS: a task that another initiator aborts gets TASK ABORTED
    } else if (page == EXCEPTIONS) {
      bytes[2] = 0x08; // DEXCPT: no failure is predicted
    }
    return bytes;
  }

  private static Modes chosen(Request request, ByteBuffer list) {
    int at = headerBytes(request);
    Request.require(list.limit() >= at, Sense.PARAMETER_LIST_LENGTH_ERROR);
    int descriptorBytes = at == 4 ? list.get(3) & 0xff : list.getShort(6) & 0xffff;
    at += descriptorBytes;
    Request.require(list.limit() >= at, Sense.PARAMETER_LIST_LENGTH_ERROR);
    requireValid(
        descriptorBytes == 0
            || ((descriptorBytes == 8 || descriptorBytes == 16)
                && list.getInt(at - 4) == Medium.BLOCK_BYTES));
    Modes modes = request.unit().modes();
    while (at < list.limit()) {
      int page = list.get(at) & 0x7f;
      requireValid(PAGES.contains(page));
      byte[] present = values(page, modes);
      byte[] free = changeable(page);
      Request.require(list.limit() >= at + present.length, Sense.PARAMETER_LIST_LENGTH_ERROR);
      requireValid(list.get(at + 1) == present[1]);
      for (int index = 2; index < present.length; index++) {
        requireValid(((list.get(at + index) ^ present[index]) & ~free[index]) == 0);
      }
      if (page == CONTROL) {
        modes = new Modes((list.get(at + 2) & D_SENSE) != 0, (list.get(at + 4) & SWP) != 0);
      }
      at += present.length;
    }
    return modes;
  }

  private static void requireValid(boolean valid) {
    Request.require(valid, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
  }
}
