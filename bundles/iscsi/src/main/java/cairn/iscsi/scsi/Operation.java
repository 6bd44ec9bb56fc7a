package cairn.iscsi.scsi;

import static cairn.iscsi.scsi.Access.ALWAYS;
import static cairn.iscsi.scsi.Access.CONTROL;
import static cairn.iscsi.scsi.Access.READ;
import static cairn.iscsi.scsi.Access.RESERVING;
import static cairn.iscsi.scsi.Access.STATUS;
import static cairn.iscsi.scsi.Access.UNRESERVED;
import static cairn.iscsi.scsi.Access.WRITE;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The commands. Each has its CDB usage data: the operation code, the service action if it has one,
 * and a one for each other bit that may be set. A CDB with any other bit set is refused.
 */
@SuppressWarnings("ImmutableEnumChecker")
enum Operation {
  TEST_UNIT_READY("00 00 000000 00", STATUS, UnitCommands::testReady),
  REQUEST_SENSE("03 01 0000ff 00", ALWAYS, UnitCommands::requestSense),
  READ_6("08 1fffff ff 00", READ, Transfers::read),
  WRITE_6("0a 1fffff ff 00", WRITE, Transfers::write),
  INQUIRY("12 01 ff ffff 00", ALWAYS, Inquiry::plan),
  MODE_SELECT_6("15 11 0000 ff 00", CONTROL, ModePages::select),
  RESERVE_6("16 00 000000 00", RESERVING, UnitCommands::reserve),
  RELEASE_6("17 00 000000 00", RESERVING, UnitCommands::release),
  MODE_SENSE_6("1a 08 ff ff ff 00", READ, ModePages::sense),
  START_STOP_UNIT("1b 01 00 0f f7 00", CONTROL, UnitCommands::startOrStop),
  PREVENT_ALLOW_MEDIUM_REMOVAL("1e 00 0000 01 00", STATUS, _ -> Plan.nothing()),
  READ_CAPACITY_10("25 00 ffffffff 0000 01 00", UNRESERVED, UnitCommands::capacity10),
  READ_10("28 1a ffffffff 1f ffff 00", READ, Transfers::read),
  WRITE_10("2a 1a ffffffff 1f ffff 00", WRITE, Transfers::write),
  WRITE_AND_VERIFY_10("2e 12 ffffffff 1f ffff 00", WRITE, Transfers::writeAndVerify),
  VERIFY_10("2f 16 ffffffff 1f ffff 00", READ, Comparisons::verify),
  PRE_FETCH_10("34 02 ffffffff 1f ffff 00", READ, Transfers::checkRange),
  SYNCHRONIZE_CACHE_10("35 06 ffffffff 1f ffff 00", CONTROL, Transfers::synchronize),
  READ_DEFECT_DATA_10("37 00 1f 00000000 ffff 00", READ, UnitCommands::defects),
  WRITE_SAME_10("41 08 ffffffff 1f ffff 00", WRITE, Provisioning::writeSame),
  UNMAP("42 00 00000000 1f ffff 00", WRITE, Provisioning::unmap),
  MODE_SELECT_10("55 11 0000000000 ffff 00", CONTROL, ModePages::select),
  RESERVE_10("56 00 00000000000000 00", RESERVING, UnitCommands::reserve),
  RELEASE_10("57 00 00000000000000 00", RESERVING, UnitCommands::release),
  MODE_SENSE_10("5a 18 ff ff 000000 ffff 00", READ, ModePages::sense),
  READ_KEYS("5e 00 0000000000 ffff 00", RESERVING, ReserveIn::keys),
  READ_RESERVATION("5e 01 0000000000 ffff 00", RESERVING, ReserveIn::reservation),
  REPORT_CAPABILITIES("5e 02 0000000000 ffff 00", RESERVING, ReserveIn::capabilities),
  READ_FULL_STATUS("5e 03 0000000000 ffff 00", RESERVING, ReserveIn::fullStatus),
  REGISTER("5f 00 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::register)),
  RESERVE("5f 01 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::reserve)),
  RELEASE("5f 02 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::release)),
  CLEAR("5f 03 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::clear)),
  PREEMPT("5f 04 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::preempt)),
  PREEMPT_AND_ABORT("5f 05 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::evict)),
  REGISTER_AND_IGNORE("5f 06 ff 0000 ffffffff 00", RESERVING, ReserveOut.by(ReserveOut::setKey)),
  EXTENDED_COPY("83 00 0000000000000000 ffffffff 00 00", CONTROL, ExtendedCopy::plan),
  COPY_STATUS("84 00 ff 00000000000000 ffffffff 00 00", CONTROL, ExtendedCopy::status),
  COPY_PARAMETERS("84 03 ff 00000000000000 ffffffff 00 00", READ, ExtendedCopy::parameters),
  READ_16("88 1a ffffffffffffffff ffffffff 1f 00", READ, Transfers::read),
  COMPARE_AND_WRITE("89 1a ffffffffffffffff 000000ff 1f 00", WRITE, Comparisons::compareAndWrite),
  WRITE_16("8a 1a ffffffffffffffff ffffffff 1f 00", WRITE, Transfers::write),
  ORWRITE_16("8b 1a ffffffffffffffff ffffffff 1f 00", WRITE, Comparisons::orWrite),
  WRITE_AND_VERIFY_16("8e 12 ffffffffffffffff ffffffff 1f 00", WRITE, Transfers::writeAndVerify),
  VERIFY_16("8f 16 ffffffffffffffff ffffffff 1f 00", READ, Comparisons::verify),
  PRE_FETCH_16("90 02 ffffffffffffffff ffffffff 1f 00", READ, Transfers::checkRange),
  SYNCHRONIZE_CACHE_16("91 06 ffffffffffffffff ffffffff 1f 00", CONTROL, Transfers::synchronize),
  WRITE_SAME_16("93 09 ffffffffffffffff ffffffff 1f 00", WRITE, Provisioning::writeSame),
  WRITE_ATOMIC_16("9c 18 ffffffffffffffff 0000 ffff 1f 00", WRITE, Transfers::writeAtomic),
  READ_CAPACITY_16("9e 10 ffffffffffffffff ffffffff 01 00", UNRESERVED, UnitCommands::capacity16),
  GET_LBA_STATUS("9e 12 ffffffffffffffff ffffffff 00 00", READ, Provisioning::status),
  REPORT_LUNS("a0 00 ff 000000 ffffffff 00 00", ALWAYS, UnitCommands::reportLuns),
  REPORT_OPERATIONS("a3 0c 87 ff ffff ffffffff 00 00", UNRESERVED, Supported::operations),
  REPORT_TASK_MANAGEMENT("a3 0d 80 000000 ffffffff 00 00", UNRESERVED, Supported::taskManagement),
  READ_12("a8 1a ffffffff ffffffff 1f 00", READ, Transfers::read),
  WRITE_12("aa 1a ffffffff ffffffff 1f 00", WRITE, Transfers::write),
  WRITE_AND_VERIFY_12("ae 12 ffffffff ffffffff 1f 00", WRITE, Transfers::writeAndVerify),
  VERIFY_12("af 16 ffffffff ffffffff 1f 00", READ, Comparisons::verify),
  READ_DEFECT_DATA_12("b7 1f ffffffff ffffffff 00 00", READ, UnitCommands::defects);

  private static final int SERVICE_ACTION_MASK = 0x1f;
  private static final Set<Integer> WITH_SERVICE_ACTIONS =
      Set.of(0x5e, 0x5f, 0x83, 0x84, 0x9e, 0xa3);
  private static final List<List<Operation>> BY_CODE =
      IntStream.range(0, 256)
          .mapToObj(code -> Arrays.stream(values()).filter(one -> one.code() == code).toList())
          .toList();

  private final byte[] usage;
  private final Access access;
  private final Function<Request, Plan> planner;

  Operation(String usage, Access access, Function<Request, Plan> planner) {
    this.usage = HexFormat.of().parseHex(usage.replace(" ", ""));
    this.access = access;
    this.planner = planner;
  }

  static List<Operation> withCode(int code) {
    return BY_CODE.get(code);
  }

  static boolean hasServiceActions(int code) {
    return WITH_SERVICE_ACTIONS.contains(code);
  }

  /** The command that a CDB asks for. */
  static Operation of(Request request) {
    int code = request.byteAt(0);
    for (Operation operation : withCode(code)) {
      if (!hasServiceActions(code)
          || operation.serviceAction() == (request.byteAt(1) & SERVICE_ACTION_MASK)) {
        return operation;
      }
    }
    throw hasServiceActions(code)
        ? Refusal.invalidField(1)
        : Sense.INVALID_OPERATION_CODE.refusal();
  }

  int code() {
    return Byte.toUnsignedInt(usage[0]);
  }

  int serviceAction() {
    return hasServiceActions(code()) ? usage[1] : 0;
  }

  byte[] usage() {
    return usage.clone();
  }

  Access access() {
    return access;
  }

  Plan plan(Request request) {
    for (int index = 1; index < usage.length; index++) {
      request.require(!request.has(index, ~usage[index]), index);
    }
    return planner.apply(request);
  }
}
