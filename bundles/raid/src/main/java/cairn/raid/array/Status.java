package cairn.raid.array;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.ArrayStatus.Health;
import cairn.api.raid.ArrayStatus.Member;
import cairn.api.raid.ArrayStatus.Role;
import cairn.api.raid.ArrayStatus.State;
import cairn.api.raid.ArrayStatus.Work;
import cairn.raid.format.Superblock.Holder;
import java.util.ArrayList;
import java.util.List;

/** Describes an array for an administrator, without waiting for anything. */
final class Status {
  private Status() {}

  static ArrayStatus of(Membership membership, List<Work> work) {
    List<Group> groups = membership.groups();
    List<Member> members = new ArrayList<>();
    for (Group group : groups) {
      for (int member = 0; member < group.places().size(); member++) {
        Place place = group.place(member);
        Drive current = place.current();
        Drive incoming = place.incoming();
        if (current != null || incoming == null) {
          Health health =
              switch (place.holder().standing()) {
                case TRUSTED ->
                    current != null && membership.isFatal(current) ? Health.FAILED : Health.ONLINE;
                case MISSING -> Health.MISSING;
                case FAILED -> Health.FAILED;
              };
          members.add(member(group, group.role(member), place.holder(), health));
        }
        if (incoming != null) {
          members.add(
              member(group, group.role(member), incoming.asHolder(), Health.RECONSTRUCTING));
        }
      }
      for (Drive drive : group.joining()) {
        members.add(member(group, Role.DATA, drive.asHolder(), Health.JOINING));
      }
    }
    State state = membership.hasFailed() ? State.FAILED : state(groups);
    return new ArrayStatus(membership.level(), state, List.copyOf(members), work);
  }

  private static State state(List<Group> groups) {
    if (groups.stream().anyMatch(group -> !group.incoming().isEmpty())) {
      return State.RECONSTRUCTING;
    }
    boolean whole = groups.stream().allMatch(group -> group.margin() == group.parities());
    return whole ? State.ONLINE : State.DEGRADED;
  }

  private static Member member(Group group, Role role, Holder disk, Health health) {
    return new Member(group.index(), role, disk.name(), disk.sizeBytes(), health);
  }
}
