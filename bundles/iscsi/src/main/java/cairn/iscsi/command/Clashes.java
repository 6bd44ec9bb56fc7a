package cairn.iscsi.command;

import cairn.api.fs.Handle;
import cairn.api.shell.CommandException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Predicate;

/** The rule for maps: in an igroup, and for an initiator, an id and a LUN go one to one. */
record Clashes(
    LunFiles files,
    Map<Handle, SortedMap<String, Integer>> maps,
    Map<String, List<String>> igroups) {

  /** Refuses these maps and igroups if they break the rule for the igroup or its members. */
  void requireNone(String igroup) throws CommandException {
    requireNone("igroup " + igroup, igroup::equals);
    for (String initiator : members(igroup)) {
      requireNone(initiator, other -> members(other).contains(initiator));
    }
  }

  private Collection<String> members(String igroup) {
    return igroups.getOrDefault(igroup, List.of());
  }

  private void requireNone(String who, Predicate<String> isIn) throws CommandException {
    Map<Integer, Handle> byId = new HashMap<>();
    for (var lun : maps.entrySet()) {
      List<Integer> ids =
          lun.getValue().entrySet().stream()
              .filter(map -> isIn.test(map.getKey()))
              .map(Map.Entry::getValue)
              .distinct()
              .toList();
      if (ids.size() > 1) {
        throw new CommandException(
            "%s would see %s both as LUN %d and as LUN %d"
                .formatted(who, files.pathOf(lun.getKey()), ids.get(0), ids.get(1)));
      }
      Handle other = ids.isEmpty() ? null : byId.put(ids.getFirst(), lun.getKey());
      if (other != null) {
        throw new CommandException(
            "%s would see both %s and %s as LUN %d"
                .formatted(who, files.pathOf(other), files.pathOf(lun.getKey()), ids.getFirst()));
      }
    }
  }
}
