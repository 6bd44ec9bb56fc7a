package cairn.iscsi.transport;

import static cairn.iscsi.transport.LoginFailure.Status.INITIATOR_ERROR;
import static cairn.iscsi.transport.LoginFailure.Status.MISSING_PARAMETER;
import static cairn.iscsi.transport.LoginFailure.Status.SESSION_TYPE_NOT_SUPPORTED;
import static cairn.iscsi.transport.LoginFailure.require;

import java.util.List;
import java.util.Map;

/**
 * Who a login says it is, and what it wants.
 *
 * @param isid tells an initiator's ports apart
 * @param target empty for a discovery session
 */
record Identity(String initiator, long isid, String target) {
  static final List<String> KEYS = List.of("InitiatorName", "SessionType", "TargetName");

  static Identity of(Header request, Map<String, String> keys) {
    String initiator = Names.fold(keys.getOrDefault("InitiatorName", ""));
    require(!initiator.isEmpty(), MISSING_PARAMETER, "it gave no InitiatorName");
    require(Names.isUsable(initiator), INITIATOR_ERROR, "its name is not an iSCSI name");
    String type = keys.getOrDefault("SessionType", "Normal");
    long isid = request.lun() >>> Short.SIZE;
    if (type.equals("Discovery")) {
      return new Identity(initiator, isid, "");
    }
    require(type.equals("Normal"), SESSION_TYPE_NOT_SUPPORTED, "its SessionType is unknown");
    String target = Names.fold(keys.getOrDefault("TargetName", ""));
    require(!target.isEmpty(), MISSING_PARAMETER, "it gave no TargetName");
    return new Identity(initiator, isid, target);
  }

  boolean isDiscovery() {
    return target.isEmpty();
  }

  /** The SCSI name of the initiator port. */
  String port() {
    return "%s,i,0x%012x".formatted(initiator, isid);
  }
}
