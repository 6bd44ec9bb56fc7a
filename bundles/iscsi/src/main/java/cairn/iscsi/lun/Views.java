package cairn.iscsi.lun;

import cairn.iscsi.scsi.LogicalUnit;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Works out which unit each initiator has at each LUN. */
final class Views {
  private Views() {}

  /**
   * Commands refuse a clash, but disks from another filer can bring one. Then the earlier unit
   * stays where it is.
   *
   * @param before whichever of these views has not changed is kept as the same object
   */
  static Map<String, Map<Integer, LogicalUnit>> of(
      Collection<MappedLun> luns,
      Map<String, List<String>> igroups,
      Map<String, Map<Integer, LogicalUnit>> before) {
    Map<String, Map<Integer, LogicalUnit>> views = new HashMap<>();
    for (MappedLun lun : luns) {
      lun.ids()
          .forEach(
              (igroup, id) -> {
                for (String initiator : igroups.getOrDefault(igroup, List.of())) {
                  views
                      .computeIfAbsent(initiator, _ -> new HashMap<>())
                      .putIfAbsent(id, lun.unit());
                }
              });
    }
    views.replaceAll(
        (initiator, view) ->
            view.equals(before.get(initiator)) ? before.getOrDefault(initiator, view) : view);
    return views;
  }
}
