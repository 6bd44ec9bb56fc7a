package cairn.iscsi.lun;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjIntConsumer;

/** Works out which unit each initiator has at each LUN. */
final class Views {
  private record Place(String initiator, int id) {}

  private Views() {}

  /**
   * Commands refuse a clash, but disks from another filer can bring one. Then neither unit is
   * served there: any choice could put one disk in the place of another behind a host's back.
   *
   * @param maps each unit's id in each igroup
   * @param before whichever of these views has not changed is kept as the same object
   * @param clash hears of each initiator that would have two units at an id
   */
  static <U> Map<String, Map<Integer, U>> of(
      Map<U, Map<String, Integer>> maps,
      Map<String, List<String>> igroups,
      Map<String, Map<Integer, U>> before,
      ObjIntConsumer<String> clash) {
    Map<Place, Set<U>> claims = new HashMap<>();
    maps.forEach(
        (unit, ids) ->
            ids.forEach(
                (igroup, id) -> {
                  for (String initiator : igroups.getOrDefault(igroup, List.of())) {
                    claims
                        .computeIfAbsent(new Place(initiator, id), _ -> new HashSet<>())
                        .add(unit);
                  }
                }));
    Map<String, Map<Integer, U>> views = new HashMap<>();
    claims.forEach(
        (place, units) -> {
          if (units.size() > 1) {
            clash.accept(place.initiator(), place.id());
          } else {
            views
                .computeIfAbsent(place.initiator(), _ -> new HashMap<>())
                .put(place.id(), units.iterator().next());
          }
        });
    views.replaceAll(
        (initiator, view) ->
            view.equals(before.get(initiator)) ? before.getOrDefault(initiator, view) : view);
    return views;
  }
}
